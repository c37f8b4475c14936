"""The works that the methods paragraphs cite."""

from __future__ import annotations

from typing import NamedTuple


class Work(NamedTuple):
    short: str
    """Its authors, as a sentence names them."""
    year: int
    authors: str
    title: str
    source: str

    @property
    def citation(self) -> str:
        return f"{self.short} {self.year}"

    @property
    def reference(self) -> str:
        return f"{self.authors} ({self.year}). {self.title}. {self.source}."


class Bibliography:
    """Call it to cite. It remembers, so that a page lists just the works that it cites."""

    def __init__(self) -> None:
        self._works: set[Work] = set()

    def __call__(self, *works: Work) -> str:
        self._works.update(works)
        return f"({'; '.join(work.citation for work in works)})"

    def references(self) -> list[str]:
        return sorted(work.reference for work in self._works)


def cited_as(citation: str) -> Work:
    """The work that a model's record names."""
    return next(w for w in globals().values() if isinstance(w, Work) and w.citation == citation)


BAILLARGEON_RIVEST = Work(
    "Baillargeon and Rivest",
    2007,
    "Baillargeon, S. and Rivest, L.-P.",
    "Rcapture: loglinear models for capture-recapture in R",
    "Journal of Statistical Software 19(5), 1-31",
)
BURNHAM_ANDERSON = Work(
    "Burnham and Anderson",
    2002,
    "Burnham, K. P. and Anderson, D. R.",
    "Model Selection and Multimodel Inference: A Practical Information-Theoretic Approach, 2nd "
    "edition",
    "Springer, New York",
)
BURNHAM_OVERTON = Work(
    "Burnham and Overton",
    1979,
    "Burnham, K. P. and Overton, W. S.",
    "Robust estimation of population size when capture probabilities vary among animals",
    "Ecology 60, 927-936",
)
CHAO = Work(
    "Chao",
    1987,
    "Chao, A.",
    "Estimating the population size for capture-recapture data with unequal catchability",
    "Biometrics 43, 783-791",
)
CHAO_SPARSE = Work(
    "Chao",
    1989,
    "Chao, A.",
    "Estimating population size for sparse data in capture-recapture experiments",
    "Biometrics 45, 427-438",
)
CHAO_TSAY = Work(
    "Chao and Tsay",
    1998,
    "Chao, A. and Tsay, P. K.",
    "A sample coverage approach to multiple-system estimation with application to census "
    "undercount",
    "Journal of the American Statistical Association 93, 283-293",
)
CHAPMAN = Work(
    "Chapman",
    1951,
    "Chapman, D. G.",
    "Some properties of the hypergeometric distribution with applications to zoological sample "
    "censuses",
    "University of California Publications in Statistics 1, 131-160",
)
CORMACK = Work(
    "Cormack",
    1964,
    "Cormack, R. M.",
    "Estimates of survival from the sighting of marked animals",
    "Biometrika 51, 429-438",
)
CORMACK_LOGLINEAR = Work(
    "Cormack",
    1989,
    "Cormack, R. M.",
    "Log-linear models for capture-recapture",
    "Biometrics 45, 395-413",
)
CORMACK_PROFILE = Work(
    "Cormack",
    1992,
    "Cormack, R. M.",
    "Interval estimation for mark-recapture studies of closed populations",
    "Biometrics 48, 567-576",
)
COULL_AGRESTI = Work(
    "Coull and Agresti",
    1999,
    "Coull, B. A. and Agresti, A.",
    "The use of mixed logit models to reflect heterogeneity in capture-recapture studies",
    "Biometrics 55, 294-301",
)
DARROCH = Work(
    "Darroch et al.",
    1993,
    "Darroch, J. N., Fienberg, S. E., Glonek, G. F. V. and Junker, B. W.",
    "A three-sample multiple-recapture approach to census population estimation with "
    "heterogeneous catchability",
    "Journal of the American Statistical Association 88, 1137-1148",
)
FIENBERG = Work(
    "Fienberg",
    1972,
    "Fienberg, S. E.",
    "The multiple recapture census for closed populations and incomplete 2ᵏ contingency tables",
    "Biometrika 59, 591-603",
)
HUGGINS = Work(
    "Huggins",
    1989,
    "Huggins, R. M.",
    "On the statistical analysis of capture experiments",
    "Biometrika 76, 133-140",
)
HWANG_CHAO = Work(
    "Hwang and Chao",
    2002,
    "Hwang, W.-H. and Chao, A.",
    "Continuous-time capture-recapture models with covariates",
    "Statistica Sinica 12, 1115-1131",
)
JOLLY = Work(
    "Jolly",
    1965,
    "Jolly, G. M.",
    "Explicit estimates from capture-recapture data with both death and immigration - "
    "stochastic model",
    "Biometrika 52, 225-247",
)
LEBRETON = Work(
    "Lebreton et al.",
    1992,
    "Lebreton, J.-D., Burnham, K. P., Clobert, J. and Anderson, D. R.",
    "Modeling survival and testing biological hypotheses using marked animals: a unified "
    "approach with case studies",
    "Ecological Monographs 62, 67-118",
)
LEE_CHAO = Work(
    "Lee and Chao",
    1994,
    "Lee, S.-M. and Chao, A.",
    "Estimating population size via sample coverage for closed capture-recapture models",
    "Biometrics 50, 88-97",
)
MCDONALD_AMSTRUP = Work(
    "McDonald and Amstrup",
    2001,
    "McDonald, T. L. and Amstrup, S. C.",
    "Estimation of population size using open capture-recapture models",
    "Journal of Agricultural, Biological, and Environmental Statistics 6, 206-220",
)
MORAN = Work(
    "Moran",
    1951,
    "Moran, P. A. P.",
    "A mathematical theory of animal trapping",
    "Biometrika 38, 307-311",
)
PLEDGER = Work(
    "Pledger",
    2000,
    "Pledger, S.",
    "Unified maximum likelihood estimates for closed capture-recapture models using mixtures",
    "Biometrics 56, 434-442",
)
POLLOCK = Work(
    "Pollock",
    1982,
    "Pollock, K. H.",
    "A capture-recapture design robust to unequal probability of capture",
    "Journal of Wildlife Management 46, 752-757",
)
POLLOCK_OTTO = Work(
    "Pollock and Otto",
    1983,
    "Pollock, K. H. and Otto, M. C.",
    "Robust estimation of population size in closed animal populations from capture-recapture "
    "experiments",
    "Biometrics 39, 1035-1049",
)
PRADEL = Work(
    "Pradel et al.",
    2005,
    "Pradel, R., Gimenez, O. and Lebreton, J.-D.",
    "Principles and interest of GOF tests for multistate capture-recapture models",
    "Animal Biodiversity and Conservation 28, 189-204",
)
RIVEST_DAIGLE = Work(
    "Rivest and Daigle",
    2004,
    "Rivest, L.-P. and Daigle, G.",
    "Loglinear models for the robust design in mark-recapture experiments",
    "Biometrics 60, 100-107",
)
RIVEST_LEVESQUE = Work(
    "Rivest and Lévesque",
    2001,
    "Rivest, L.-P. and Lévesque, T.",
    "Improved log-linear model estimators of abundance in capture-recapture experiments",
    "Canadian Journal of Statistics 29, 555-572",
)
SCHNABEL = Work(
    "Schnabel",
    1938,
    "Schnabel, Z. E.",
    "The estimation of the total fish population of a lake",
    "American Mathematical Monthly 45, 348-352",
)
SCHWARZ_ARNASON = Work(
    "Schwarz and Arnason",
    1996,
    "Schwarz, C. J. and Arnason, A. N.",
    "A general methodology for the analysis of capture-recapture experiments in open populations",
    "Biometrics 52, 860-873",
)
SEBER = Work(
    "Seber",
    1965,
    "Seber, G. A. F.",
    "A note on the multiple-recapture census",
    "Biometrika 52, 249-259",
)
YANG_CHAO = Work(
    "Yang and Chao",
    2005,
    "Yang, H.-C. and Chao, A.",
    "Modeling animals' behavioral response by Markov chain models for capture-recapture "
    "experiments",
    "Biometrics 61, 1010-1017",
)
ZELTERMAN = Work(
    "Zelterman",
    1988,
    "Zelterman, D.",
    "Robust estimation in truncated discrete distributions with application to "
    "capture-recapture experiments",
    "Journal of Statistical Planning and Inference 18, 225-237",
)
ZIPPIN = Work(
    "Zippin",
    1956,
    "Zippin, C.",
    "An evaluation of the removal method of estimating animal populations",
    "Biometrics 12, 163-189",
)
