"""The style sheets. They name no font, picture or other file that a browser would fetch."""

BLOCKS = """\
.care { overflow-wrap: break-word; }
.care .scroll { overflow-x: auto; margin: 1em 0; }
.care table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: 0; }
.care th, .care td { padding: .2em .6em; text-align: right; vertical-align: baseline; }
.care td { white-space: nowrap; }
.care tbody th { font-weight: normal; }
.care .words { text-align: left; white-space: normal; }
.care .short, .care .flag { white-space: nowrap; }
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

PAGE = """\
html { -webkit-text-size-adjust: 100%; text-size-adjust: 100%; }
body { margin: 0; color: #1b1f23; background: #fff; font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 56rem; margin: 0 auto; padding: 1.5rem 1rem 3rem; }
h1, h2, h3, h4 { line-height: 1.25; break-after: avoid; }
h1 { font-size: 1.6em; margin: 0; }
h2 { font-size: 1.25em; margin-top: 2em; padding-bottom: .2em; border-bottom: 1px solid #c9ced4; }
h3, h4 { font-size: 1em; margin: 1.5em 0 .5em; }
ul { padding-left: 1.2em; }
li { margin: .3em 0; }
table { font-size: .92em; }
.ruled tbody tr:nth-child(even) { background: #0000000a; }
.source { margin-top: .3em; color: #555d66; }
.answer { margin: 1em 0; padding: .1em 1em; border-left: 4px solid #1f5f8b; background: #f2f7fa; }
.answer h2 { margin-top: .8em; }
.answer > p:first-of-type > strong { font-size: 1.3em; line-height: 1.3; }
.warning { padding: .3em .6em; border: 1px solid #b45309; background: #fff6e8; }
li.warning { list-style: none; margin-left: -1.2em; }
.reference { margin: .3em 0 .3em 1.5em; text-indent: -1.5em; }
figure { margin: 1em 0; }
img { display: block; max-width: 100%; margin: 0 auto; }
/* A shadow shows at whichever edge has more of a table beyond it. */
.scroll {
  background:
    linear-gradient(90deg, var(--paper, #fff) 50%, #fff0) left / 2em 100% no-repeat local,
    linear-gradient(270deg, var(--paper, #fff) 50%, #fff0) right / 2em 100% no-repeat local,
    linear-gradient(90deg, #0004, #0000) left / .7em 100% no-repeat scroll,
    linear-gradient(270deg, #0004, #0000) right / .7em 100% no-repeat scroll;
}
.answer { --paper: #f2f7fa; }
@media screen and (max-width: 40rem) {
  h1 { font-size: 1.3em; }
  table { font-size: .85em; }
  .care th, .care td { padding: .2em .4em; }
  .answer { padding: .1em .7em; }
}
@page { margin: 16mm; }
@media print {
  body { font-size: 10pt; }
  main { max-width: none; padding: 0; }
  .care .scroll { overflow: visible; background: none; }
  .care th, .care td { padding: .15em .4em; }
  table { zoom: var(--fit, 1); }
  tr, li, figure, .scroll, .methods { break-inside: avoid; }
  img { max-height: 180mm; }
}
"""
