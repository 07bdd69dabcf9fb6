"""Activities on real legs and real tables. These skip without the recordings."""

from contextlib import suppress

import numpy as np
import pandas as pd
from scipy.io import loadmat

from kneelab import InputError
from kneelab.gait.params import Gait
from kneelab.quality import wear
from kneelab.signals.series import Stream
from kneelab.study.days import follow_day
from kneelab.validation import activities


def test_hugadbs_activities_are_found_with_each_person_left_out(public, tmp_path):
    """The left legs, none of which has a faulty gyroscope."""
    truth, found = pd.read_csv(public.folder / "truth" / "activities.csv"), {}
    for trial, known in public.trials.loc[public.days].query("side == 'left'").iterrows():
        with suppress(InputError), follow_day(public, trial, tmp_path) as own:
            tables = own.strides, own.postures, own.diary.activities
            found[trial] = activities.Found(known["participant"], *tables)
    assert len(found) == len(public.days) / 2
    scored = activities.score(found, truth, Gait(), refit=True)
    assert "not_worn" not in set(scored.seconds["activity"])
    people = activities.by_person(scored).set_index("who")
    assert people.at["all sound legs", "balanced_accuracy"] >= 0.92
    assert people.at["all sound legs", "called_steady_walking_percent"] <= 3
    assert (abs(people["found_rise_count"] / people["labelled_rise_count"] - 1) <= 0.1).all()


def test_a_real_sensor_on_a_table_shows_nothing_but_its_noise(real):
    """Broad's rests are short, so each is played forwards and backwards until it lasts minutes."""
    for path in sorted((real / "data" / "broad").glob("*.mat")):
        trial = loadmat(path, squeeze_me=True)
        rate_hz = trial["sampling_rate"]
        rest = np.arange(round(2 * rate_hz), trial["movement"].argmax() - round(5 * rate_hz))
        rows = np.resize(np.append(rest, rest[::-1]), round(200 * rate_hz))
        time_s = np.arange(len(rows)) / rate_hz
        sensor = {
            name: Stream(time_s, trial[f"imu_{name[:3]}"][rows].astype(float))
            for name in ("acc_m_s2", "gyr_rad_s")
        }
        seconds = wear.Seconds.of(sensor, 0.0, 200)
        assert wear.not_worn(seconds, seconds).tolist() == [[0, 200]], path.name
