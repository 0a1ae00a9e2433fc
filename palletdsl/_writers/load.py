"""A load result as a summary, a drawing and files."""

from palletdsl._results.result import Result
from palletdsl._writers import placements
from palletdsl._writers.load_summary import drawing, facts, headline, summary, verdict

__all__ = ["FORMATS", "drawing", "summary"]


def html(result: Result) -> str:
    from palletdsl._writers.report import Wording, page

    return page(result, Wording(headline(result), verdict(result), facts(result)))


def svg(result: Result) -> str:
    from palletdsl._writers.report import Wording, picture

    return picture(result, Wording(headline(result), verdict(result), facts(result)))


FORMATS = {".html": html, ".svg": svg, ".csv": placements.csv, ".json": Result.to_json}
