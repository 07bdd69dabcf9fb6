"""Trouble that is not in the data gets a plain message too."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
import soundfile

import legs
from kneelab import InputError
from kneelab.project.init import init

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's names and limits")
LATIN = "caf\udce9"  # The byte E9, as Python holds it in a file's name.


def kneelab(*arguments, before=""):
    program = f"{before}\nfrom kneelab.__main__ import main; main()"
    command = [sys.executable, "-c", program, *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


@pytest.fixture
def files(tmp_path):
    legs.write_plain(tmp_path, legs.arrays(legs.moved("walk")))
    soundfile.write(tmp_path / "audio.wav", np.random.default_rng(0).normal(0, 0.01, 10**5), 44100)
    return {
        path.stem: path.rename(path.with_stem(f"{LATIN} {path.stem}"))
        for path in list(tmp_path.iterdir())
    }


def test_names_that_are_not_utf8_are_analysed(files, tmp_path):
    flags = [word for name, path in files.items() for word in (f"--{name}", path)]
    result = kneelab("analyze", *flags, "--out", out := tmp_path / LATIN)
    assert result.returncode == 0, result.stderr
    assert r"caf\xe9 thigh.csv" in (out / "report.html").read_text(encoding="utf-8")
    summary = json.loads((out / "summary.json").read_bytes())
    assert summary["stride_count"] == len(legs.walked().strides)

    files["shank"].write_bytes(b"")
    assert (
        r"caf\xe9 shank.csv: the file is empty" in kneelab("analyze", *flags, "--out", out).stderr
    )


def test_init_names_what_a_sheet_cannot_hold(files, tmp_path):
    assert sum("not UTF-8. Rename it" in line for line in init(tmp_path)) == len(files)
    with pytest.raises(InputError, match="Rename the folder"):
        init(tmp_path / LATIN)


def test_too_little_memory_is_said_plainly(tmp_path):
    with (long := tmp_path / "long.csv").open("w") as file:
        file.write("time_s,acc_x_g,acc_y_g,acc_z_g\n" + "0,0,0,1\n" * 1000)
    os.truncate(long, 3 * 2**30)
    limit = "import resource; resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))"
    result = kneelab("analyze", "--thigh", long, "--shank", long, "--out", tmp_path, before=limit)
    assert result.returncode == 1
    assert result.stderr.splitlines()[-1].startswith("Error: there is not enough memory.")
