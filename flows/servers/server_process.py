"""Runs Prefect's server on a loopback port until its parent ends. The arguments are the port and its id."""

import sys

import uvicorn

from warehouse.common.parent import end_with

if __name__ == "__main__":
    port, parent_id = map(int, sys.argv[1:])
    end_with(parent_id)
    app = "prefect.server.api.server:create_app"
    uvicorn.run(app, factory=True, host="127.0.0.1", port=port, log_level="error", lifespan="on")
