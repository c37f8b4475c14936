"""A document as HTML: a fragment for a notebook, or a page of its own."""

from care.reports.html.elements import fragment

__all__ = ["fragment"]
