"""The style sheets. They name no font, picture or other file that a browser would fetch."""

BLOCKS = """\
.care { overflow-wrap: break-word; }
.care .scroll { overflow-x: auto; margin: 1em 0; }
.care table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: 0; }
.care th, .care td { padding: .2em .6em; text-align: right; vertical-align: baseline; }
.care td { white-space: nowrap; }
.care tbody th { font-weight: normal; }
.care .words { text-align: left; white-space: normal; }
.care .short { white-space: nowrap; }
.care .limit { display: inline-block; }
.care .ruled { border-top: 1.5px solid; border-bottom: 1.5px solid; }
.care thead th { border-bottom: 1px solid; vertical-align: bottom; }
.care dl { display: grid; grid-template-columns: fit-content(45%) minmax(0, 1fr); gap: .2em 1em; }
.care dt { grid-column: 1; font-weight: 600; float: none; width: auto; }
.care dd { grid-column: 2; margin: 0; float: none; width: auto; }
.care .small { font-size: .9em; }
.care .formula { margin-left: 1.5em; }
"""
"""Sets no colour or font, so that a fragment takes those of its notebook, light or dark."""
