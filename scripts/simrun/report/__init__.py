"""HTML reports. The packages run, comparison, sweep and fit each list one page's sections."""
