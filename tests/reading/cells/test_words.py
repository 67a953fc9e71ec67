"""How headings and labels are matched: synonyms, identifiers, sites and totals."""

import pytest

from screening.reading.cells import identifiers, synonyms, total_words


@pytest.mark.parametrize(
    ("text", "folded"), [("POS", "pos"), ("Ｐｏｓ", "pos"), ("Straße", "strasse"), ("−–—‐‑‒", "------")]
)
def test_folding_removes_case_width_and_kinds_of_dash(text, folded):
    assert synonyms.fold(text) == folded


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("truePos", "true pos"),
        ("TP_CT", "tp ct"),
        ("non-case", "non case"),
        ("D−", "d -"),
        ("A+/B-", "a + b -"),
    ],
)
def test_a_hyphen_is_a_sign_only_at_the_end_of_a_word(heading, words):
    assert synonyms.words(heading) == words.split()


ROLES = {
    "tp": "True +|true pos|True positives|TP (all)|TP [all]|No TP|n TP|num TP|Number of TP|"
    "count TP|TP n|TP no|TP count|(a) TP (b)",
    "fn": "False -|False (−)|false (-)|false neg",
    "fp": "False (+)|False [+] (all)",
    "sensitivity": "sens estimate|sens value|Sens 95% CI|sens cri|sens confidence|sens (all) CI",
    "sensitivity_lower": "lower sens|sens lower limit|sens lower bound|sens 95CI lower|"
    "sens (lower 95% CI)|sens lb",
    "specificity_upper": "upper spec|spec hi|sp_ub",
    "diseased": "No. diseased|No. cases|No of cases|total cases|Disease (+)",
    "healthy": "No disease|No cases|Disease (-)|total controls",
    "unverified": "No reference",
    "diseased_pn": "diseased +-|diseased pn",
    "healthy_np": "healthy -+|healthy np",
    "population": "author|district",
    "n_diseased": "cases|n diseased",
    "n_healthy": "controls|n healthy",
}


@pytest.mark.parametrize(
    ("heading", "role"), [(heading, role) for role, text in ROLES.items() for heading in text.split("|")]
)
def test_a_heading_has_its_role_through_fillers_and_remarks(heading, role):
    assert role in synonyms.roles(heading)


@pytest.mark.parametrize(
    "word", ["disease", "reference", "condition", "case", "cases", "diagnosis", "infected", "ill"]
)
def test_no_is_a_negation_unless_it_has_a_full_stop(word):
    assert synonyms.keys(f"No {word}") == (f"no{word}",)
    assert synonyms.keys(f"NO. {word}") == (word,)
    assert synonyms.keys(f"With no {word} n") == (f"withno{word}n",)


@pytest.mark.parametrize(
    ("heading", "forms"),
    [
        ("No. TP CI (lower)", ("notpcilower", "notplower", "notpci", "notp", "tp")),
        ("TP", ("tp",)),
        ("(all)", ("all",)),
        ("No. cases (all)", ("cases",)),
        ("TP (no disease) n", ("tpnodiseasen", "tpn", "tp")),
    ],
)
def test_the_forms_of_a_heading_run_from_the_most_literal(heading, forms):
    assert synonyms.keys(heading) == forms


def test_the_most_literal_form_and_the_earliest_synonym_give_the_rank():
    assert synonyms.roles("n diseased") == {"n_diseased": (0, 0)}
    assert synonyms.roles("True positive (all)") == {"tp": (1, 1)}
    assert synonyms.roles("cut-off") == {"cutoff": (0, 0)}


def test_an_exact_match_allows_no_remark():
    assert synonyms.is_one_of("Ill (not)", ("Ill",)) and not synonyms.is_exactly("Ill (not)", ("Ill",))
    assert synonyms.is_exactly("NOT-ill", ("not ill",))


def test_what_heads_an_identifier():
    headings = ["labID", "Lab identifier", "old MRN", "tube barcode", "Patient", "Subject", "NAME"]
    assert list(filter(synonyms.is_identifier, [*headings, "rapid", "test name", "patient age"])) == headings


def test_what_heads_a_covariate():
    headings = ["", "#", "Weight (kg)", "Age at entry"]
    assert list(filter(synonyms.is_covariate, [*headings, "ELISA", "weight loss", "stage"])) == headings


PEOPLE = [
    "patient pat pt Subject subj participant person individual animal donor child pt_id PatientNo pat_nr "
    "child_number donor_code person_identifier",
    "record_id case_no StudyID unique_id record MRN pid subjid USUBJID",
    "ID identifier id_no id_number",
    "sample specimen sample_id lab_no accession_no accession barcode sid",
]


@pytest.mark.parametrize(
    ("rank", "heading"), [(rank, heading) for rank, text in enumerate(PEOPLE) for heading in text.split()]
)
def test_the_likeliest_identifier_of_a_person_is_taken(rank, heading):
    less_likely = [text.split()[0] for text in PEOPLE[rank + 1 :]]
    assert identifiers.person(["age", *less_likely, heading, heading]) == len(less_likely) + 1


def test_other_identifiers_are_no_persons():
    assert identifiers.person(["household id", "site id", "study", "case", "lab", "patient age"]) is None


def test_every_column_of_places_is_found():
    places = "site centre center hospital clinic facility country region district village herd farm cohort"
    headings = [
        *places.split(),
        "redcap_data_access_group",
        "Study site",
        "recruitingCentre",
        "site_id",
        "Farm name",
    ]
    assert identifiers.sites(["id", *headings, "site of lesion", "tumour site"]) == list(
        range(1, len(headings) + 1)
    )


@pytest.mark.parametrize(
    ("label", "must", "may"),
    [
        *(
            (label, True, True)
            for label in ("TOTAL", "Total:", "Total*", "Total.", "Sub–total", "Ｔｏｔａｌ")
        ),
        ("Grand Total (n = 3) (all)", True, True),
        ("All", False, True),
        ("All ages (n)", False, True),
        *((label, False, False) for label in ("Total IgE", "*Total", "", "Totally")),
    ],
)
def test_a_label_must_or_may_mean_a_total(label, must, may):
    assert (total_words.is_total(label), total_words.may_be_total(label)) == (must, may)


@pytest.mark.parametrize(
    ("label", "size"),
    [("Cases, N=7", 7), ("Cases (n = 1 070)", 1070), ("mean = 70", None), ("Cases (n)", None)],
)
def test_the_size_that_a_label_states(label, size):
    assert total_words.stated_size(label) == size
