format: jb-book
root: book/index
parts:
  - caption: A network partly known
    chapters:
      - file: notebooks/clearing
      - file: notebooks/information
      - file: notebooks/example1
      - file: notebooks/german-banks
      - file: notebooks/european-banks
      - file: notebooks/rival-methods
      - file: notebooks/random-networks
      - file: notebooks/other-questions
      - file: notebooks/rare-defaults
  - caption: Who defaults, and whom to rescue
    chapters:
      - file: notebooks/default-field
      - file: notebooks/field-scenarios
      - file: notebooks/field-estimation
      - file: notebooks/scandinavian-banks
  - caption: What a wrong network costs
    chapters:
      - file: notebooks/derivatives
      - file: notebooks/sampled-networks
      - file: notebooks/worst-error
  - caption: When diversification hurts
    chapters:
      - file: notebooks/leverage
      - file: notebooks/diversification
      - file: notebooks/unequal-banks
  - caption: Make it yours
    chapters:
      - file: notebooks/sweeps
      - file: book/own-banks
      - file: notebooks/report
      - file: book/files
  - caption: Reference
    chapters:
      - file: notebooks/speed
      - file: book/data
      - file: book/bibliography
