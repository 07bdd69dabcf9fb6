"""What Motion-BIDS specifies, beyond what its validator checks."""

import json
from types import SimpleNamespace

import pandas as pd

import legs
from kneelab.project.init import init
from kneelab.study.export import export
from kneelab.study.folder import Study
from kneelab.study.inputs import write_lists


def exported(top):
    (folder := top / "study" / "a").mkdir(parents=True)
    given = legs.arrays(legs.moved("squat"))
    legs.write_plain(folder, given | {"time_s": given["time_s"] + 1.7e9})
    (folder.parent / "people.csv").write_text("id,age\na,93")
    init(folder.parent)
    export(Study.open(folder.parent), top / "bids")
    return top / "bids"


def test_latency_counts_from_the_onset_and_ages_stop_at_89(tmp_path):
    root = exported(tmp_path)
    assert next(root.rglob("*_motion.tsv")).read_text().startswith("0.000000\t")
    scans = pd.read_csv(root / "sub-a" / "sub-a_scans.tsv", sep="\t")
    assert set(scans["acq_time"]) == {"2023-11-14T22:13:20.000000Z"}
    assert list(pd.read_csv(root / "participants.tsv", sep="\t")["age"]) == [89]
    (root / "participants.tsv").write_text("participant_id\tage\nsub-a\t89+\n")
    assert list(Study.open(root).participants["age_years"]) == [89]


def test_a_linked_folder_is_read_and_an_inherited_sidecar_is_watched(tmp_path):
    root = exported(tmp_path)
    (root / "sub-a").rename(tmp_path / "elsewhere")
    (root / "sub-a").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "elsewhere" / "loop").symlink_to(root)
    init(root)
    assert sorted(Study.open(root).recordings["sensor"]) == ["shank", "thigh"]
    layout, states = SimpleNamespace(folder=root, data=tmp_path / "data"), []
    for rate_hz in (100, 200):
        (root / "task-walk_motion.json").write_text(json.dumps({"SamplingFrequency": rate_hz}))
        write_lists(layout)
        states.append(
            set(pd.read_csv(layout.data / "inputs" / "recordings.tsv", sep="\t")["state"])
        )
    assert not states[0] & states[1]
