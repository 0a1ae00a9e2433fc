"""A load result as a summary, a drawing and files."""

from palletdsl._results.result import Result
from palletdsl._writers.load_summary import drawing, summary

__all__ = ["FORMATS", "drawing", "summary"]

FORMATS = {".json": Result.to_json}
