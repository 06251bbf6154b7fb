"""A backup to download, and a replay of the whole ledger."""

from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse
from starlette.background import BackgroundTask

from domain.basics.messages import Message
from domain.basics.time import JST
from komacho.commands.integrity import Replayed
from komacho.web.access.accounts import Administrator
from komacho.web.access.rights import require_administrator
from komacho.web.visit import Visit, Visitor

router = APIRouter(prefix="/upkeep")
BACKUP_TYPE = "application/vnd.sqlite3"


def backup_file(visit: Visit) -> Response:
    """Sent from the disk, since a ledger can be larger than memory."""
    # If the backup or the download fails, the folder goes with this object.
    folder = TemporaryDirectory(prefix="komacho-backup-")
    copied = visit.ledger.backup(Path(folder.name, "backup.db"))
    name = f"komacho-{datetime.now(JST):%Y%m%d-%H%M}-{copied.position}.db"
    return FileResponse(copied.ledger, filename=name, media_type=BACKUP_TYPE, background=BackgroundTask(folder.cleanup))


def _page(visit: Visit, faults: list[Message], replayed: Replayed | None = None) -> Response:
    ledger = visit.ledger
    last = ledger.log(limit=1).events if ledger.exists() else ()
    return visit.page("access/upkeep", 400 if faults else 200, last=last, faults=faults, replayed=replayed)


@router.get("")
def upkeep(visit: Visitor) -> Response:
    require_administrator(visit)
    return _page(visit, [])


@router.post("/backup")
def backup(visit: Administrator) -> Response:
    with visit.attempt() as faults:
        return backup_file(visit)
    return _page(visit, faults)


@router.post("/replay")
def replay(visit: Administrator) -> Response:
    with visit.attempt() as faults:
        return _page(visit, [], visit.ledger.replay())
    return _page(visit, faults)
