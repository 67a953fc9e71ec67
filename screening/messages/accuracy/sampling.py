"""Messages about samples with weights, clusters or strata. `design` is as the evidence stores it."""

from screening.messages.base import ErrorMessage, Note


class AllowsForDesign(Note):
    """The estimate and its limits allow for the sample's weights, clusters or strata.

    Check that these are the design's. Nothing else needs doing.
    """

    code = "adjusted-for-sampling-design"
    design: str

    def text(self) -> str:
        return f"Allows for {self.design}."


class ClusteringNotEstimable(Note):
    """Everybody in a clustered sample had the same result, so the design effect cannot be estimated.

    Take the limits as too narrow. Cautious ones would count each cluster as one person.
    """

    code = "clustering-not-estimable"

    def text(self) -> str:
        return (
            "A rate of 0 or 1 cannot show how alike a cluster's members are, so its limits may be too narrow."
        )


class LatentClassWithDesign(ErrorMessage):
    """A survey with weights, clusters or strata needs a latent class model, which cannot allow for them.

    Give the tests' accuracy in another table, name one test in `columns.tests`, or set `latent_class: false`.
    """

    code = "latent-class-with-sampling-design"
    survey: str
    design: str

    def text(self) -> str:
        return (
            f'"{self.survey}" has {self.design}, which latent classes do not allow for. '
            "Give each test's accuracy in another table, or name one test in columns.tests. "
            "For the tests' agreement alone, say `latent_class: false`."
        )


class ImperfectReferenceWithDesign(ErrorMessage):
    """A study has weights, clusters or strata, and the correction for its reference assumes a simple sample.

    Take out the reference's accuracy, so that the reference is taken as correct.
    """

    code = "imperfect-reference-with-sampling-design"
    study: str
    design: str

    def text(self) -> str:
        return (
            f'"{self.study}" has {self.design}, which the correction for an imperfect reference '
            "does not allow for. Take out the reference's accuracy, to take it as it is."
        )
