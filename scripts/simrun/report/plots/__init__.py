"""Plots against time. A `TimePlot` says what is shown, and is drawn twice.

`static` draws it with matplotlib, for print and for readers without scripts. `packing` puts its
rows into the page, where zoom.js draws them with dygraphs.
"""
