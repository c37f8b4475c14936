"""What `?` says at each question."""

MENU = """\
A closed population has no births, deaths or movement during the study, as on a few nights of \
trapping: answer 8. If people or things are named on several registers, answer 9. If the study \
runs over seasons or years, answer 10. With only totals from each sample, answer 11, 12 or 13.
The other choices fit one family of models and leave the choice among them to you. To see a \
report before you have a file, answer 7."""
METHOD = """\
A covariate is something recorded about each animal (sex, weight) or each occasion (weather, \
effort) that may change the chance of capture. Answer 1 to use the captures alone, 2 to use \
covariates too, or example to run bundled data."""
EXAMPLE = "Each runs a bundled file and shows its report. Nothing is saved. Answer its number."

ANIMALS = """\
The animals caught at least once, each counted once: usually the rows of your file. If you do \
not know, type the file's name here, and CARE offers the counts that it shows."""
OCCASIONS = """\
The number of times that you sampled, such as nights of trapping. The history 0 1 1 0 1 has 5. \
Do not count the columns of covariates."""
CATEGORICAL = """\
The columns that put each animal in a class, such as sex or age group. In the file they come \
straight after the history. Answer 0 if there are none."""
CONTINUOUS = """\
The columns that measure each animal, such as weight or length. In the file they come last, \
after the categorical ones. Answer 0 if there are none."""
COVARIATES = """\
The columns that describe each animal, such as sex or weight. In the file they come before the \
captures. Numbers are taken as amounts, and words as classes. Answer 0 if there are none."""
OCCASIONAL_CATEGORICAL = """\
The columns, in a second file with a row for each occasion, that put occasions in classes, such \
as morning or evening. Answer 0 if there are none."""
OCCASIONAL_CONTINUOUS = """\
The columns, in a second file with a row for each occasion, that measure something, such as \
traps set or temperature. Answer 0 if there are none."""
TIME_EFFECTS = """\
Answer y if the chance of capture may change between occasions for reasons that you did not \
record. Each occasion then gets its own parameter, which costs some precision."""
DATA_TYPE = """\
Answer 1 if the file has the time of each capture, such as 0.35 1.20. Answer 2 if it has a 0 or \
a 1 for each occasion."""
MOST_CAPTURES = """\
The most times that any one animal was caught: usually the number of columns of capture times."""
END_TIME = """\
When sampling stopped, in the unit of the capture times and counted from a start at 0. It \
cannot be before the last capture."""
REPLICATIONS = """\
Model Mtbh gets its standard error by refitting to resampled data this many times. More are \
steadier but slower; 500 is usual. With 0, that model has no standard error."""

_NAMING = "Type its name or drag it here; Tab completes a name."
HISTORY_FILE = f"""\
A text, CSV, Excel or MARK file with a row for each animal and a 1 (caught) or 0 for each \
occasion, or a log with a row for each capture. {_NAMING}"""
TIMES_FILE = f"""\
A file with a row for each animal: first its covariates, then its capture times, or a 0 or 1 \
for each occasion. {_NAMING}"""
OCCASION_FILE = f"""\
A file with a row for each occasion, in order, and a column for each thing recorded about it, \
such as effort or weather. {_NAMING}"""
LISTS_FILE = f"""\
A file with a row for each case and a 1 or 0 for each list, a table of counts of each overlap, \
or a row for each case and source. {_NAMING}"""
SCHNABEL_FILE = f"""\
A table with a row for each sample, and columns named caught and recaptured. Add one named \
marked if not every new animal was marked. {_NAMING}"""
OUTPUT = """\
The full report is saved in this file. End its name in .html for a page to show or print, .csv \
for Excel, .json for a program, or .txt for plain text."""
OVERWRITE = "Answer y to replace that file with the new report, or n to choose another name."
PLOT = """\
A picture of the estimates and their intervals. End its name in .png for a document, or in .svg \
or .pdf for a drawing that stays sharp at any size."""

NAMED_COVARIATES = """\
If some animals are easier to catch, such as males or heavy ones, naming those columns lets the \
models allow for it. Words are taken as classes, and numbers as amounts. You still get one \
estimate for all the animals. Tab completes a name."""
GROUPS = """\
Each value of this column, such as each site or sex, gets its own analysis and estimate. Every \
group needs enough recaptures of its own. Tab completes a name."""
STRATA = """\
Each value of this column gets its own estimate, and these are added up. That helps where the \
lists cover some kinds of case better than others, if each stratum has enough overlaps."""

LOGLINEAR_MODELS = """\
1 fits the usual models of time, behaviour and differences between animals. 2 is for lists that \
may depend on one another: it ranks the ways in which they could. 3 asks you for names."""
MODEL_NAMES = """\
M0 has one chance of capture. In Mt it varies with time, in Mb after a first capture, and in Mh \
between animals (Mh-Chao, Mh-Poisson2, Mh-Darroch or Mh-Gamma3.5). [12,3,4] lets lists 1 and 2 \
depend on each other. Put commas between models."""
PROFILE = """\
A profile interval follows the likelihood, so it reaches further above the estimate than below. \
It is the better one when recaptures are few, and takes a little longer."""
OPEN_PERIODS = """\
Animals may arrive, die or leave between periods. 5,4,5 merges the first 5 occasions into one \
period, the next 4 into another, and so on. The numbers must add up to the file's occasions and \
make 3 periods or more. Answer 1 to merge nothing."""
EQUAL_CAPTURE = """\
Answer y only if effort and conditions were alike in every period. The first and last periods \
then get estimates too. Answer n to give each period its own chance of capture."""
ROBUST_PERIODS = """\
The population is taken as closed within a period and open between periods. Three trips of 5, 4 \
and 5 nights are 5,4,5. The numbers must add up to the file's occasions."""
ROBUST_MODELS = """\
How capture varies within a period: not at all (M0), between occasions (Mt), between animals \
(Mh) or both (Mth). Chao gives a lower bound; Poisson, Darroch and Gamma correct by more and \
more. none uses only whether an animal was caught in the period."""

INTERVALS = """\
The time from each occasion to the next. Surveys in 2020, 2021 and 2023 are 1,2. Unequal gaps \
must be given, or survival over a long gap would look low."""
UNIT = """\
Survival is reported as the chance of living through one such unit of time. The last choice \
leaves the unit unnamed."""
SURVIVAL = """\
usual compares constant survival with survival that varies by time and by group. Or give your \
own, with commas between them: sex + t lets the sexes differ by the same amount at all times, \
and sex * t lets each vary in its own way. new is the first interval after marking."""
CAPTURE = """\
The chance of catching an animal that is alive and present. Answer usual, or formulas such as \
1, t, sex + t. trap lets it depend on whether the animal was caught the time before."""
ARRIVALS = """\
Modelling arrivals (POPAN) also estimates how many animals ever used the site. It assumes that \
unmarked animals are as easy to catch as marked ones. Answer t if arrivals vary with time, 1 if \
they are steady, or none for survival alone."""

MARKED = """\
The animals marked and released in the first sample. Or name a table with the columns marked, \
caught and recaptured, and a row for each site."""
CAUGHT = "Every animal in the second sample: those with a mark and those without, added together."
RECAPTURED = """\
The animals in the second sample that had a mark from the first. It cannot be more than either \
earlier answer."""
CATCHES = """\
The animals caught and kept out in each pass, in order, with commas between. The catches must \
fall for there to be an estimate. Or name a table with a column of catches."""
EFFORT = """\
How hard you searched in each pass, in any one unit such as minutes or nets. Give a number for \
each catch, or answer equal."""
