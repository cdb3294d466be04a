format: jb-book
root: book/index
parts:
  - caption: A network partly known
    chapters:
      - file: notebooks/clearing
      - file: notebooks/information
      - file: notebooks/example1
      - file: notebooks/german-banks
  - caption: Reference
    chapters:
      - file: notebooks/speed
      - file: book/bibliography
