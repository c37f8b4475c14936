"""Column names that say what a column is for, compared without case or punctuation."""

from __future__ import annotations


def _names(words: str) -> tuple[str, ...]:
    return tuple(words.split())


ID = _names(
    "animalid individualid indid patientid personid subjectid id animal individual ind indiv "
    "patient person subject tagid tag tagno ringid ring ringno band bandid eartag pittag chip name"
)
"""In order of preference."""
ROW_INDEX = ("", *_names("x index row rowid rownames unnamed0 obs"))
FREQUENCY = _names("freq frequency frequencies frequence")
COUNT = _names(
    "n count counts number num total totals sum cases animals patients people individuals observed"
)
"""Either a frequency or a row total."""
HISTORY = _names("ch history capturehistory encounterhistory eh caphist hist")
TIMES_CAUGHT = _names(
    "nbcap captures ncaptures ncap ncaps timescaught timescaptured timesseen times k"
)
OCCASION = _names("occasion occ occasionid occasionno night day visit survey sample list source")
DATE = _names("date data datum fecha capturedate datetime timestamp")
TIME = _names("time capturetime hour clock")
SESSION = _names("session period season year primary primaryperiod month week trip round campaign")
CAUGHT = _names("caught captured capture detected detection seen present observed count n")
"""In a log, whether the row is a capture at all."""
NO_ID = _names("unmarked untagged unbanded unringed unknown unk none escaped")
TOTAL = _names("total totals sum grandtotal")
MONTHS = _names("jan feb mar apr may jun jul aug sep oct nov dec")
COVARIATE = _names(
    "sex gender male female ismale isfemale sexe sexo geschlecht age ageclass adult isadult "
    "juvenile young group site area plot treatment weight mass length size species dead died "
    "lost breeding pregnant resident smoker"
)
HEADING = (*ID, *FREQUENCY, *HISTORY, *TIMES_CAUGHT)
"""Words that are hardly ever data."""
ROLE = (*ID, *FREQUENCY, *HISTORY, *OCCASION, *DATE)
