"""The ``[size]`` table."""

from pydantic import Field, StrictStr

from aeroelastic.case.fields import Flag, OneOrMore
from aeroelastic.case.table import Table


class SizeTable(Table):
    """What `size` may change. The margin to meet is `flight.required_margin`."""

    vary: OneOrMore[StrictStr] = Field(
        ("plate",), description='What to thicken: `"plate"`, all of it alike, or the names of plies.'
    )
    sensitivities: Flag = Field(True, description="Whether to find which change of the design helps the margin most.")
