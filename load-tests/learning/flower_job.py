"""Runs the job in FOLDER in Flower's simulation, and writes `flower.f32` and `flower.json`."""

import confined  # noqa: F401

import json
import os
import sys
import time
from importlib.metadata import version
from pathlib import Path

import torch
from flwr.app import ArrayRecord, ConfigRecord, MetricRecord
from flwr.serverapp import ServerApp
from flwr.serverapp.strategy import FedAvg
from flwr.simulation import run_simulation

import flower_client

folder = Path(sys.argv[1])
job = flower_client.read_job(folder)
model = flower_client.create_model(job)
server = ServerApp()
rounds = []


def parameters_in_file_order():
    """Views of the model's parameters. PyTorch keeps each matrix transposed."""
    return [parameter.detach().t() for parameter in model.parameters()]


def record_round(replies, _weighted_by):
    rounds.append({"clients": len(replies), "endedAt": time.time() * 1000})
    return MetricRecord()


@server.main()
def main(grid, _context):
    parameters = parameters_in_file_order()
    start = flower_client.read_floats(folder, "start").split([each.numel() for each in parameters])
    for parameter, values in zip(parameters, start, strict=True):
        parameter.copy_(values.view(parameter.shape))

    strategy = FedAvg(
        fraction_evaluate=0.0,
        min_train_nodes=job["clients"],
        min_available_nodes=job["clients"],
        train_metrics_aggr_fn=record_round,
    )
    result = strategy.start(
        grid=grid,
        initial_arrays=ArrayRecord(model.state_dict()),
        num_rounds=job["rounds"],
        train_config=ConfigRecord({"folder": str(folder)}),
    )
    model.load_state_dict(result.arrays.to_torch_state_dict())
    torch.cat([each.flatten() for each in parameters_in_file_order()]).numpy().tofile(folder / "flower.f32")
    versions = {name: version(name) for name in ("flwr", "torch", "ray")}
    (folder / "flower.json").write_text(json.dumps({"versions": versions, "rounds": rounds}))


# One client on each core. Flower's default gives a client two cores, so half as many would train at once.
resources = {
    "init_args": {"num_cpus": len(os.sched_getaffinity(0))},
    "client_resources": {"num_cpus": 1, "num_gpus": 0.0},
}
run_simulation(server, flower_client.app, num_supernodes=job["clients"], backend_config=resources)
