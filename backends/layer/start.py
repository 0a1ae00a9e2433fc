"""What a search starts from: a pattern that costs nothing to find, and the closed-form bounds."""

from palletdsl._driver.search import LayerSearch
from palletdsl._geometry.bounds import cheap_bound
from palletdsl._geometry.pinwheels import two_blocks

from .zones import around_zones


def start_simply(search: LayerSearch) -> None:
    """The instance must have no conditions."""
    instance = search.instance
    search.offer(
        two_blocks(*instance.sizes) if instance.is_plain else around_zones(instance, lambda: search.over)
    )
    search.tighten(cheap_bound(instance, reached=search.count))
