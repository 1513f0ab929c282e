"""A Flower client with an ordinary PyTorch training loop. A module of its own, so Ray's workers import it once."""

import confined  # noqa: F401

import json
from pathlib import Path

import numpy as np
import torch
from flwr.app import ArrayRecord, Message, MetricRecord, RecordDict
from flwr.clientapp import ClientApp
from torch import nn
from torch.utils.data import DataLoader, TensorDataset

ACTIVATIONS = {"none": nn.Identity, "relu": nn.ReLU, "tanh": nn.Tanh}

app = ClientApp()


def read_job(folder):
    return json.loads((folder / "job.json").read_text())


def read_floats(folder, name):
    return torch.from_numpy(np.fromfile(folder / f"{name}.f32", dtype=np.float32))


def create_model(job):
    modules, inputs = [], job["architecture"]["inputs"]
    for layer in job["architecture"]["layers"]:
        modules += [nn.Linear(inputs, layer["units"]), ACTIVATIONS[layer["activation"]]()]
        inputs = layer["units"]
    return nn.Sequential(*modules)


def read_examples(folder, job, client):
    numbers, count = read_floats(folder, f"client-{client}"), job["examples"]
    end = count * job["architecture"]["inputs"]
    return TensorDataset(numbers[:end].view(count, -1), numbers[end:].view(count, -1).argmax(dim=1))


@app.train()
def train(message, context):
    folder = Path(message.content["config"]["folder"])
    job = read_job(folder)
    training = job["training"]
    examples = read_examples(folder, job, context.node_config["partition-id"])
    model = create_model(job)
    model.load_state_dict(message.content["arrays"].to_torch_state_dict())

    optimizer = torch.optim.SGD(model.parameters(), lr=training["learningRate"])
    for _ in range(training["epochs"]):
        for x, y in DataLoader(examples, batch_size=training["batchSize"], shuffle=True):
            optimizer.zero_grad()
            nn.functional.cross_entropy(model(x), y).backward()
            optimizer.step()

    metrics = MetricRecord({"num-examples": len(examples)})
    return Message(RecordDict({"arrays": ArrayRecord(model.state_dict()), "metrics": metrics}), reply_to=message)
