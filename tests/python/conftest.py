"""The package is imported from the tree, and pages are read as a browser would read them."""
from html.parser import HTMLParser

import pytest


class Page(HTMLParser):
    """`inside[tag]` lists the text of each such element."""

    def __init__(self, html):
        super().__init__()
        self.inside, self.attributes, self.open = {}, [], []
        self.feed(html)
        assert not self.open
        self.text = self.inside["main"][0]

    def handle_starttag(self, tag, attributes):
        self.attributes += attributes
        if tag not in ("meta", "wbr"):
            self.open.append((tag, []))

    def handle_endtag(self, tag):
        opened, pieces = self.open.pop()
        assert opened == tag
        text = " ".join(" ".join(pieces).split())
        self.inside.setdefault(tag, []).append(text)
        self.handle_data(text)

    def handle_data(self, data):
        if self.open:
            self.open[-1][1].append(data)


@pytest.fixture
def report(simrun):
    def make(*arguments, **options):
        done = simrun("report", *arguments, "-o", "page.html", **options)
        assert done.stderr == ""
        return Page(simrun.read("page.html").decode())
    return make
