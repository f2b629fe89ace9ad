"""Runs Prefect's server on a loopback port until its parent ends. The arguments are the port and its id."""

import gc
import os
import sys
from pathlib import Path

from warehouse.common.parent import end_with


def create_tables(path: Path) -> None:
    """From Prefect's own models. Replaying its migrations takes longer than the rest of the start."""
    from prefect.server.database.orm_models import Base
    from sqlalchemy import URL, create_engine
    from sqlalchemy.schema import CreateIndex, CreateTable

    engine = create_engine(URL.create("sqlite", database=str(path)))
    with engine.begin() as connection:
        connection.exec_driver_sql("pragma synchronous = off")
        for table in Base.metadata.tables.values():
            connection.execute(CreateTable(table))
            for index in table.indexes:
                connection.execute(CreateIndex(index, if_not_exists=True))
    engine.dispose()


def _serve(port: int) -> None:
    gc.disable()  # imports leave little garbage, and looking for it is slow
    import uvicorn
    from prefect.server.api.server import create_app

    if os.environ.get("PREFECT_API_DATABASE_MIGRATE_ON_START") == "0":
        create_tables(Path(os.environ["PREFECT_HOME"], "prefect.db"))
    app = create_app()
    gc.freeze()
    gc.enable()
    uvicorn.run(app, host="127.0.0.1", port=port, log_level="error", lifespan="on")


if __name__ == "__main__":
    port, parent_id = map(int, sys.argv[1:])
    end_with(parent_id)
    _serve(port)
