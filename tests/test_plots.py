import warnings

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from finnet import plots


def test_no_name_is_drawn_as_boxes():
    names = ["Crédit", "三菱UFJ銀行", "\U000f0000"]
    with plt.rc_context(), warnings.catch_warnings(action="error"):
        called, key = plots.labels(names)
        figure = Figure()
        figure.suptitle(" ".join(called.values()))
        figure.draw_without_rendering()
    assert called["Crédit"] == "Crédit"
    assert f"Bank 3 is {names[2]}" in key
