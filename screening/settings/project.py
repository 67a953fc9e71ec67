"""screening.yaml."""

from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field

from screening.messages import settings as messages
from screening.problems import InputError
from screening.settings.fields import Keys, Size, as_list

FigureFormat = Literal["svg", "png", "pdf"]


def _known_formats(given: Any) -> list[str]:
    """The formats in a fixed order, so that listing them in another order causes no new run."""
    known, asked = get_args(FigureFormat), [str(word).lower() for word in as_list(given)]
    if not asked:
        raise InputError(messages.UnknownFigureFormat(None, known))
    if unknown := [word for word in asked if word not in known]:
        raise InputError(messages.UnknownFigureFormat(unknown[0], known))
    return [word for word in known if word in asked]


FigureFormats = Annotated[list[FigureFormat], BeforeValidator(_known_formats)]


class ProjectSettings(Keys):
    """screening.yaml: what applies to all datasets of a project."""

    level: Annotated[float, Field(ge=0.5, le=0.999)] = 0.95
    """The coverage of every interval."""
    seed: Annotated[int, Field(ge=0)] = 0
    """Mixed with each dataset's own counts to seed its simulations. It moves no recommendation."""
    figures: bool = True
    """Whether to draw figures."""
    figure_formats: FigureFormats = ["svg"]
    """Any of `svg`, `png` (300 dpi) and `pdf`. SVG is always written, since the report embeds it."""
    batch_size: Size = 250
    """The most datasets in one job. It changes no result."""
