"""A recording in blocks gives what it gives whole, whatever their size."""

import time
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import days
import kneelab
from kneelab import InputError
from kneelab.following import files as following
from kneelab.following.result import Known
from kneelab.following.spool import Spool
from kneelab.following.stored import Sizes, store
from kneelab.formats.detect import read
from kneelab.formats.streams import Hints
from kneelab.progress import Progress, shown_progress
from kneelab.visit.tables import as_csv

SMALL, LARGE = Sizes(2**19, 100, 0), Sizes(2**21, 330, 0)
SHORT = ("walking", "sitting", "walking")


def follow(files, sizes, monkeypatch, **known):
    monkeypatch.setattr(following, "SIZES", sizes)
    pair, near = [[files["thigh"]], [files["shank"]]], files["thigh"].parent
    with following.following(pair, Hints(), Known(1.7, **known), near) as found:
        angle = pd.concat([part.to_frame() for part in found.angle_in_blocks()], ignore_index=True)
    assert not list(near.glob(".kneelab*"))
    return found, angle


def error_deg(angle, flexion_deg, from_s=0.0):
    time_s = from_s + np.arange(len(flexion_deg)) / days.RATE_HZ
    found_deg = np.interp(time_s, angle["time_s"], angle["uncorrected_deg"])
    assert np.isfinite(found_deg).mean() > 0.8
    return np.sqrt(np.nanmean((found_deg - flexion_deg) ** 2))


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Three days in a row, with a gap in the second."""
    readings = np.hstack([days.lived()[0]] * 3)
    time_s = np.arange(readings.shape[1]) / days.RATE_HZ
    kept = (time_s < 395) | (time_s > 403)
    return days.write(tmp_path_factory.mktemp("long"), readings[:, kept], time_s[kept])


def test_results_do_not_depend_on_the_size_of_a_block(files, monkeypatch):
    (one, angle), (other, other_angle) = (follow(files, own, monkeypatch) for own in (SMALL, LARGE))
    assert one.leg is other.leg is None
    pd.testing.assert_frame_equal(angle, other_angle, atol=0.2, rtol=0)
    assert (angle["flexion_deg"] - other_angle["flexion_deg"]).abs().mean() < 0.02
    pd.testing.assert_frame_equal(one.strides, other.strides, atol=0.02, rtol=0.02)
    pd.testing.assert_frame_equal(one.diary.activities, other.diary.activities, atol=0.11, rtol=0)
    assert one.warnings == other.warnings
    assert one.untrusted == other.untrusted
    assert one.diary.totals() == pytest.approx(other.diary.totals(), rel=1e-3, abs=0.02)


def test_analyze_gives_the_same_in_blocks_as_whole(files, monkeypatch, tmp_path):
    whole = kneelab.analyze(**files, out=tmp_path / "whole", task="daily", height_m=1.7)
    monkeypatch.setattr(following, "SIZES", LARGE)
    long = kneelab.analyze(**files, out=tmp_path / "long", task="daily", height_m=1.7)
    assert long.keys() == whole.keys()
    for name in ("stride_count", "steady_stride_count", "sit_to_stand_count", "bout_count"):
        assert long[name] == whole[name]
    for name in ("gait_speed_m_s", "knee_range_deg", "swing_peak_deg", "sitting_min", "worn_h"):
        assert long[name] == pytest.approx(whole[name], rel=0.01)
    for name in ("angle.csv", "knee_curve.csv"):
        tables = (pd.read_csv(tmp_path / folder / name) for folder in ("whole", "long"))
        pd.testing.assert_frame_equal(*tables, atol=1.0, rtol=0)
    assert sorted(p.name for p in tmp_path.iterdir()) == ["long", "whole"]


def test_memory_does_not_grow_with_the_samples(tmp_path, monkeypatch):
    monkeypatch.setenv("KNEELAB_WORKERS", "1")
    monkeypatch.setattr(following, "SIZES", Sizes(2**20, 300, 0))
    peaks = []
    for count in (3, 3, 6):  # The first run loads what the others need.
        files = days.write(tmp_path, np.hstack([days.lived()[0]] * count))
        tracemalloc.start()
        with following.following([[f] for f in files.values()], Hints(), Known(), tmp_path):
            peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1]


@pytest.mark.parametrize("between", ["a table", "a pause", "a short pause", "no time"])
def test_sensors_that_are_put_back_on_are_calibrated_afresh(tmp_path, monkeypatch, between):
    readings, flexion_deg, truth = days.lived(SHORT)
    count, off = readings.shape[1], days.on_a_table(200 * (between == "a table"))
    again = np.stack([days.turned(readings, 3)[0], readings[1]])
    time_s = np.arange(2 * count + off.shape[1]) / days.RATE_HZ
    time_s[count:] += {"a pause": 5 * 86400, "a short pause": 90}.get(between, 0)
    files = days.write(tmp_path, np.hstack([readings, off, again]), time_s)
    found, angle = follow(files, SMALL, monkeypatch)
    assert error_deg(angle, flexion_deg) < 2.5
    assert error_deg(angle, flexion_deg, time_s[-count]) < 2.5
    totals = found.diary.totals()
    assert totals["sit_to_stand_count"] == 2
    assert totals["worn_h"] == pytest.approx(2 * count / days.RATE_HZ / 3600, abs=4 / 3600)
    assert days.share_right(found.diary.activities, truth, time_s[-count])["sitting"] == 1


def test_clocks_that_drift_apart_are_followed(tmp_path, monkeypatch):
    readings, flexion_deg, _ = days.lived(SHORT)
    readings, time_s = np.hstack([readings] * 20), np.arange(20 * len(flexion_deg)) / days.RATE_HZ
    files = days.write(tmp_path, readings)
    (tmp_path / "late").mkdir()
    files["shank"] = days.write(tmp_path / "late", readings, time_s * (1 + 3e-4))["shank"]
    found, angle = follow(files, LARGE, monkeypatch)
    for from_s in time_s[[0, -len(flexion_deg)]]:
        assert error_deg(angle, flexion_deg, from_s) < 2.5
    assert "delay" in " ".join(found.warnings)


def test_a_measured_pose_sets_the_zero_of_a_long_recording(files, monkeypatch, tmp_path):
    monkeypatch.setattr(following, "SIZES", LARGE)
    at_s = days.lived()[2]["end_s"].iloc[-1] * 2 + 12
    summary = kneelab.analyze(**files, out=tmp_path, held_flexion_deg=110, held_at_s=at_s)
    angle = pd.read_csv(tmp_path / "angle.csv")
    assert not summary["is_zero_assumed"]
    assert np.interp(at_s, angle["time_s"], angle["knee_flexion_deg"]) == pytest.approx(110, abs=1)


@pytest.mark.parametrize("method", ["recommended", "published"])
def test_a_pause_costs_no_samples_and_changes_no_result(tmp_path, method):
    readings, summaries = days.lived(SHORT)[0], []
    for pause_s in (20, 47.9 * 3600):
        time_s = np.arange(readings.shape[1]) / days.RATE_HZ
        files = days.write(tmp_path, readings, time_s + pause_s * (time_s > 38))
        summaries.append(kneelab.analyze(**files, out=tmp_path, method=method))
    assert len(pd.read_csv(tmp_path / "angle.csv")) < len(time_s) + 500
    assert summaries[1]["duration_s"] == pytest.approx(time_s[-1] + pause_s, abs=0.05)
    for name in ("stride_count", "stride_time_s", "knee_range_deg", "gait_speed_m_s"):
        assert summaries[1][name] == pytest.approx(summaries[0][name], rel=5e-3)


def retimed(name, stamps):
    return lambda table: table.assign(time_s=stamps(table["time_s"])).rename(
        columns={"time_s": name}
    )


def in_degrees(table):
    """Still for the first blocks, which then pass for rad/s."""
    gyr = table.filter(like="gyr")
    gyr = np.degrees(gyr).mul(np.where(table.index < 4000, 0.01, 1), axis=0).round(5)
    return table.drop(columns=gyr.columns).join(gyr.rename(columns=lambda name: name[:5]))


FORMS = {
    "plain": (lambda table: table, {}),
    "windows": (lambda table: table, {"sep": ";", "decimal": ",", "lineterminator": "\r\n"}),
    "a byte-order mark": (lambda table: table, {"encoding": "utf-8-sig"}),
    "UTF-16, which is read whole": (lambda table: table, {"encoding": "utf-16"}),
    "no time": (lambda table: table.drop(columns="time_s"), {}),
    "a timer that wraps": (retimed("time_ms", lambda s: (s * 1000).round() % 2**16), {}),
    "dates": (
        retimed("time", lambda s: pd.to_datetime((s * 1000).round() + 1.7e12, unit="ms")),
        {},
    ),
    "an unnamed unit": (in_degrees, {}),
}


@pytest.mark.parametrize(("change", "options"), FORMS.values(), ids=FORMS)
def test_a_file_in_blocks_holds_what_it_holds_whole(tmp_path, change, options):
    path = days.write(tmp_path, days.lived(SHORT)[0])["thigh"]
    change(pd.read_csv(path)).to_csv(path, index=False, **options)
    hints = Hints(rate_hz=days.RATE_HZ)
    stored = store([[path]] * 2, tmp_path, hints, tmp_path, 60_000, Progress())
    blocks, whole = stored.between((-np.inf, np.inf))[1], read(path, hints=hints).streams
    for name, stream in blocks.items():
        assert stream.values == pytest.approx(whole[name].values, rel=1e-6, abs=1e-12)
        assert np.diff(stream.time_s) == pytest.approx(np.diff(whole[name].time_s), abs=1e-6)
    assert np.isfinite(stored.started_s) == (whole[name].time_s[0] > 1e9)


def test_a_bad_cell_deep_in_a_file_is_named_by_its_own_line(tmp_path, monkeypatch):
    files = days.write(tmp_path, days.lived(SHORT)[0])
    lines = files["shank"].read_text().split("\n")
    lines[7000] = lines[7000].replace(",", ",oops", 1)
    files["shank"].write_text("\n".join(lines))
    monkeypatch.setattr(following, "SIZES", Sizes(100_000, 100, 0))
    with pytest.raises(InputError, match=r"shank\.csv: line 7001, .*oops"):
        kneelab.analyze(**files, out=tmp_path / "out")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["shank.csv", "thigh.csv"]


def test_a_spool_finds_any_time_and_forgets_its_end(tmp_path):
    rng, spool = np.random.default_rng(0), Spool(tmp_path / "a", 2)
    time_s = np.cumsum(rng.uniform(0.1, 1, 20_000))
    for rows in np.split(np.arange(20_000), [5, 4096, 4097, 13_000]):
        spool.append(time_s[rows], np.c_[rows, -rows])
    spool.forget_from(9000)
    spool.append(time_s[9000:], np.zeros((11_000, 2)))
    for at_s in (-np.inf, np.inf, *time_s[[4096, 8192]], *rng.uniform(0, time_s[-1], 30)):
        assert spool.row_at(at_s) == np.searchsorted(time_s, at_s)
    assert spool.read(8999, 9001)[1].tolist() == [[8999, -8999], [0, 0]]


def test_numbers_are_written_as_python_rounds_them():
    rng = np.random.default_rng(1)
    values = rng.normal(size=(2000, 2)) * 10.0 ** rng.integers(-5, 10, (2000, 2))
    values[:4, 0] = 0, -1e-6, np.nan, 100
    lines = b"".join(as_csv([pd.DataFrame(values, columns=["a", "b"])] * 2)).decode().split("\n")
    plain = [
        [f"{v:z.4f}".rstrip("0").rstrip(".").replace("nan", "") for v in row] for row in values
    ]
    assert lines == ["a,b", *map(",".join, plain * 2), ""]


def test_progress_is_shown_only_once_work_takes_long(capsys, monkeypatch):
    with shown_progress():
        pass
    assert not capsys.readouterr().err
    monkeypatch.setattr("kneelab.progress._QUIET_S", 0)
    monkeypatch.setattr("kneelab.progress._LOG_S", 0.01)
    with shown_progress() as progress:
        progress.begin("Reading", 200)
        progress.done = 50
        said = ""
        for _ in range(3000):
            if "Reading: 25%" in (said := said + capsys.readouterr().err):
                break
            time.sleep(0.01)
    assert "Reading: 25%" in said
