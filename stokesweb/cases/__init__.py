"""A geometry and a view together: how they are written as a link, read from one, and run."""

from stokesweb.cases.case import Case
from stokesweb.cases.reader import Draft, draft, parse
from stokesweb.cases.running import Memo, pick, probe, stream

__all__ = ["Case", "Draft", "Memo", "draft", "parse", "pick", "probe", "stream"]
