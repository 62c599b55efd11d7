"""HTML reports. The packages run, comparison and sweep each list the sections of one page."""
