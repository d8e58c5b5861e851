"""The field pack: a scheme or a penstock in the forms that go to site."""

# These modules use the scheme's styles, and its algorithms use these modules: it must load first.
from .. import scheme  # noqa: F401
