"""The fields of a form whose names are not fixed in advance."""

from typing import Annotated

from fastapi import Depends, Request


async def _texts(request: Request) -> dict[str, str]:
    """A preview comes by GET, so that Back and Reload are safe, and the same fields are then posted."""
    fields = await request.form() if request.method == "POST" else request.query_params
    return {name: value for name, value in fields.items() if isinstance(value, str)}


Texts = Annotated[dict[str, str], Depends(_texts)]
