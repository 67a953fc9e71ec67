"""The words that the reader knows. The docs are generated from these tables.

Case, spaces and punctuation do not matter, nor does a remark in brackets or a prefix such as "No. of".
"""

import re
import unicodedata
from functools import cache


def _words(text: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in text.split(","))


def _cell(short: str, first: str, second: str) -> tuple[str, ...]:
    return (
        short,
        f"{first} {second}",
        f"{first} {second}s",
        f"{first} {second[:3]}",
        f"{first} {_SIGN[second]}",
    )


def _limit(measure: tuple[str, ...], ends: str) -> tuple[str, ...]:
    return tuple(text for end in _words(ends) for m in measure for text in (f"{m} {end}", f"{end} {m}"))


_SIGN = {"positive": "+", "negative": "-"}
_SENSITIVITY = _words("sensitivity, sens, sen, se, sn, tpr, true positive rate")
_SPECIFICITY = _words("specificity, spec, spe, sp, tnr, true negative rate")
_STUDY = _words(
    "study, study name, study id, author, authors, first author, author year, trial, paper, publication, "
    "names"
)
DISEASED = _words(
    "diseased, disease, cases, case, disease present, disease +, disease positive, with disease, d+, ill, "
    "sick, infected, affected, malignant, condition present, condition positive, reference +, "
    "reference positive, gold standard +, gold standard positive"
)
HEALTHY = _words(
    "healthy, not diseased, non-diseased, controls, control, non-cases, non-case, no cases, no case, "
    "benign, no disease, disease absent, disease -, disease negative, without disease, disease-free, d-, "
    "well, uninfected, not infected, unaffected, condition absent, condition negative, reference -, "
    "reference negative, gold standard -, gold standard negative"
)

# By our name, best first: of two columns that fit, the one with the earlier synonym is taken.
HEADINGS: dict[str, tuple[str, ...]] = {
    "study": _STUDY,
    "year": _words("year, publication year"),
    "population": (
        *_words("population, pop"),
        *_STUDY,
        *_words("group, cohort, country, region, district, site, area"),
    ),
    "test": _words("test, test name, index test, assay, assay name, screening test"),
    "cutoff": _words("cutoff, cutoffs, threshold, cut point, positivity threshold"),
    "date": _words(
        "date, day, week, month, test date, sample date, sampling date, collection date, specimen date, "
        "report date, date tested, week ending, week starting, epi week, iso week, year week, year month"
    ),
    "tp": _cell("tp", "true", "positive"),
    "fp": _cell("fp", "false", "positive"),
    "fn": _cell("fn", "false", "negative"),
    "tn": _cell("tn", "true", "negative"),
    "diseased": (*DISEASED, "total diseased", "total cases"),
    "healthy": (*HEALTHY, "total healthy", "total controls"),
    "unverified": _words("unverified, not verified, no reference"),
    "total": _words("total, totals, sum, row total"),
    "test_1": _words("test 1, first test, test a"),
    "test_2": _words("test 2, second test, test b"),
    **{
        f"{status}_{letters}": (f"{status} {letters}", f"{status} {signs}")
        for status in ("diseased", "healthy")
        for letters, signs in (("pp", "++"), ("pn", "+-"), ("np", "-+"), ("nn", "--"))
    },
    "reference": _words(
        "reference, reference standard, reference test, reference result, gold standard, gold, ref, truth, "
        "true status, disease status, diseased, disease, diagnosis, final diagnosis, condition, status, "
        "reference standard result, reference test result, gold standard result"
    ),
    "count": _words(
        "count, counts, freq, frequency, n, people, patients, subjects, participants, individuals, total"
    ),
    "positive": _words(
        "positive, positives, pos, test positive, tested positive, screen positive, seropositive, reactive, "
        "positive pools, pools positive, pos pools"
    ),
    "negative": _words(
        "negative, negatives, neg, test negative, tested negative, screen negative, seronegative, "
        "negative pools, pools negative, neg pools"
    ),
    "tested": _words(
        "tested, total tested, screened, examined, sampled, samples tested, sample size, n, total, "
        "pools tested, tested pools, pools, total pools"
    ),
    "pool_size": _words(
        "pool size, pool sizes, size of pool, size of pools, per pool, specimens per pool, samples per pool, "
        "individuals per pool, people per pool, animals per pool, insects per pool, mosquitoes per pool, "
        "ticks per pool, in pool, in each pool, specimens in pool, samples in pool"
    ),
    "population_size": _words(
        "population size, pop size, stratum size, stratum population, census population, standard population"
    ),
    "confirmed": _words("confirmed, confirmed cases, cases confirmed"),
    "round": _words("round, screening round"),
    "sensitivity": _SENSITIVITY,
    "specificity": _SPECIFICITY,
    **{
        f"{measure[0]}_{name}": _limit(measure, ends)
        for measure in (_SENSITIVITY, _SPECIFICITY)
        for name, ends in (
            ("lower", "lower, low, lo, lcl, lci, ll, lb"),
            ("upper", "upper, high, hi, ucl, uci, ul, ub"),
        )
    },
    "sensitivity_interval": ("sensitivity interval",),
    "specificity_interval": ("specificity interval",),
    "n_diseased": ("n diseased", *DISEASED),
    "n_healthy": ("n healthy", *HEALTHY),
    "exposed_cases": _words("exposed cases, cases exposed, exposed diseased, exposed ill"),
    "exposed_noncases": _words(
        "exposed non-cases, non-cases exposed, exposed controls, controls exposed, exposed healthy"
    ),
    "unexposed_cases": _words(
        "unexposed cases, cases unexposed, unexposed diseased, unexposed ill, non-exposed cases"
    ),
    "unexposed_noncases": _words(
        "unexposed non-cases, non-cases unexposed, unexposed controls, controls unexposed, "
        "unexposed healthy, non-exposed controls"
    ),
}

# These name the test only where no column is headed as one, since beside it they describe a study.
OTHER_TEST_HEADINGS = _words(
    "diagnostic test, test kit, test type, type of test, test method, test used, assay type, "
    "biomarker, biomarkers, marker, markers, analyte, modality, imaging modality, imaging, kit, kit name, "
    "technique, method, methods, diagnostic method, detection method, screening method, tool, "
    "screening tool, instrument, questionnaire, device, platform, brand, product"
)

# Unused columns that cannot change a number: a heading with one of these words, or one of the second list.
REMARK_WORDS = _words(
    "note, notes, comment, comments, remark, remarks, doi, pmid, pubmed, url, link, citation, journal, "
    "title, author, authors"
)
REMARKS = _words("year, publication year, year of publication, source, page, ref, reference, references")
STATISTIC_WORDS = _words(
    "ci, cri, lci, uci, lcl, ucl, lower, upper, ppv, npv, lr, plr, nlr, dor, auc, youden, kappa, accuracy, "
    "predictive, likelihood"
)

# Headings of a results column that do not name the test; it then takes the dataset's name.
UNNAMED_TEST = _words(
    "test, result, results, test result, test results, index test, screening test, screening result"
)

# A heading with one of these words in it, or that is one of the second list, is never taken for a test.
COVARIATE_WORDS = _words(
    "id, identifier, mrn, name, surname, age, dob, birth, sex, gender, site, centre, center, date, "
    "timestamp, note, notes, comment, comments, remarks, redcap, complete, ethnicity, consent, barcode"
)
COVARIATES = _words(
    "no, nr, number, row, index, x, unnamed 0, patient, subject, participant, person, record, sample, "
    "specimen, animal, patient no, patient number, sample no, sample number, case no, pid, sid, patientid, "
    "subjectid, studyid, agegroup, male, female, race, hospital, clinic, ward, region, country, district, "
    "village, herd, farm, year, month, week, day, time, visit, group, arm, weight, height, bmi, smoker, "
    "smoking, pregnant, verified, include, included"
)

RESULTS: dict[str, tuple[str, ...]] = {
    "positive": _words("+, 1, positive, pos, p, +ve, yes, y, true, t, reactive, detected, present, abnormal"),
    "negative": _words(
        "-, 0, negative, neg, n, -ve, no, false, f, non-reactive, nonreactive, non reactive, not reactive, "
        "not detected, undetected, absent, normal"
    ),
    "indeterminate": _words(
        "indeterminate, inconclusive, equivocal, borderline, doubtful, uninterpretable, +/-, ±"
    ),
    "missing": _words("NA, N/A, NaN, ., #N/A, not done, not tested, missing, unverified, not verified"),
}
TOTALS = _words(
    "total, totals, sum, subtotal, sub-total, sub total, grand total, overall total, column total, row total"
)
# These mark a total only if the row is the sum of others.
LOOSE_TOTALS = _words(
    "all, overall, combined, both, pooled, summary, all studies, all patients, total all studies, "
    "all ages, all age groups, both sexes, all sexes, all regions, all districts, all sites, all strata"
)
EXPOSED, UNEXPOSED = _words("exposed"), _words("unexposed, not exposed, non-exposed")
USUAL_REFERENCES = _words("biopsy, culture, histology, pathology, autopsy, surgery, angiography, pcr")

NOTE_SHEETS = _words(
    "note, notes, readme, read, about, info, legend, key, codebook, codes, dictionary, metadata"
)

_DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒", "-"))
_FILLER = re.compile(r"^(no|n|num|number|count)( of)? (?=\S)| (n|no|count|estimate|value)$")
# "No disease" is not "No. diseased".
_NEGATION = re.compile(r"\bno (?!of\b)(disease|reference|condition|cases?|diagnosis|infect|ill)")
_OF_AN_INTERVAL = re.compile(r"95 ?%?|\b(ci|cri|confidence|limit|bound)\b|(?<=\d)ci\b")


def fold(value: str) -> str:
    """The text in lower case and with plain dashes, as values are compared."""
    if value.isascii():
        return value.lower()
    return unicodedata.normalize("NFKC", value).translate(_DASHES).casefold()


def words(heading: str) -> list[str]:
    """The words and signs of a heading in lower case, with camelCase split."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return re.findall(r"[^\W_]+|[+]|-(?![^\W_])", fold(spaced))


def key(heading: str) -> str:
    """The heading without case, spaces or punctuation."""
    return "".join(words(heading))


def _without_remarks(heading: str) -> str:
    """The heading without what stands in brackets, unless that is a sign, as in "Test (+)"."""

    def kept(bracketed: re.Match[str]) -> str:
        return bracketed[0] if bracketed[0][1:-1] in ("+", "-", "−") else " "

    return re.sub(r"\(.*?\)|\[.*?\]", kept, heading)


@cache
def keys(heading: str) -> tuple[str, ...]:
    """The forms under which a heading is looked up, the most literal first."""
    bare = " ".join(words(_without_remarks(heading)))
    full = " ".join(words(heading))
    no_interval = [" ".join(_OF_AN_INTERVAL.sub(" ", text).split()) for text in (full, bare)]
    forms = [full, no_interval[0], bare, no_interval[1]]
    if not _NEGATION.search(bare):
        forms.append(_FILLER.sub("", no_interval[1]))
    elif "no." in fold(heading):
        forms = [_FILLER.sub("", bare)]
    return tuple(dict.fromkeys(form.replace(" ", "") for form in forms if form))


_RANKS = {
    role: {key(name): rank for rank, name in reversed(list(enumerate(names)))}
    for role, names in HEADINGS.items()
}


@cache
def roles(heading: str) -> dict[str, tuple[int, int]]:
    """The roles that a heading may have, each with how well it fits; lower is better."""
    for literalness, form in enumerate(keys(heading)):
        if found := {role: (literalness, ranks[form]) for role, ranks in _RANKS.items() if form in ranks}:
            return found
    return {}


def is_one_of(text: str, names: tuple[str, ...]) -> bool:
    return not _keys_of(names).isdisjoint(keys(text))


@cache
def _keys_of(names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(map(key, names))


def is_exactly(text: str, names: tuple[str, ...]) -> bool:
    """A stricter `is_one_of`, for values: a "no" or a remark in brackets may reverse their meaning."""
    return key(text) in _keys_of(names)


def is_identifier(heading: str) -> bool:
    has_word = not {"id", "identifier", "mrn", "barcode"}.isdisjoint(words(heading))
    return has_word or key(heading) in ("patient", "subject", "name")


def is_covariate(heading: str) -> bool:
    return (
        not key(heading)
        or is_one_of(heading, COVARIATES)
        or not set(COVARIATE_WORDS).isdisjoint(words(heading))
    )
