"""Adds Flower's averages and dp-accounting's epsilons to the cases in FOLDER/cases.json."""

import confined  # noqa: F401

import json
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
from dp_accounting import ComposedDpEvent, GaussianDpEvent, SelfComposedDpEvent
from dp_accounting.pld import PLDAccountant
from flwr.app import ArrayRecord, Message, MessageType, Metadata, MetricRecord, RecordDict
from flwr.serverapp.strategy import FedAvg


def reply(node, client):
    content = RecordDict(
        {
            "arrays": ArrayRecord([np.array(client["weights"], dtype=np.float64)]),
            "metrics": MetricRecord({"num-examples": client["examples"]}),
        }
    )
    metadata = Metadata(
        run_id=1,
        message_id="",
        src_node_id=node,
        dst_node_id=0,
        reply_to_message_id="",
        group_id="",
        created_at=0,
        ttl=60,
        message_type=MessageType.TRAIN,
    )
    return Message(content=content, metadata=metadata)


def average(case):
    arrays, _ = FedAvg().aggregate_train(1, [reply(*each) for each in enumerate(case["clients"], 1)])
    return arrays.to_numpy_ndarrays()[0].tolist()


def epsilon(case):
    events = [SelfComposedDpEvent(GaussianDpEvent(run["multiplier"]), run["rounds"]) for run in case["runs"]]
    return PLDAccountant().compose(ComposedDpEvent(events)).get_epsilon(case["delta"])


folder = Path(sys.argv[1])
cases = json.loads((folder / "cases.json").read_text())
vectors = {
    "format": 1,
    "peers": {name: version(name) for name in ("flwr", "dp-accounting")},
    "averages": [{**case, "average": average(case)} for case in cases["averages"]],
    "epsilons": [{**case, "epsilon": epsilon(case)} for case in cases["epsilons"]],
}
(folder / "vectors.json").write_text(json.dumps(vectors))
