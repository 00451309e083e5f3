import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from devices import store
from devices.codec import pack, unpack
from devices.models import StoredRecording
from devices.protocol import Batch, ProtocolError, StreamLayout, decode_batch, decode_control
from motion.errors import InputError
from motion.recording import Stream
from tests.movement import cut_at, performed

tenths_of_mm = st.integers(-(10**6), 10**6).map(lambda steps: float(np.float32(steps / 1e4)))
any_value = st.floats(width=32, allow_infinity=False)


@given(
    st.sampled_from([tenths_of_mm | st.just(np.nan), any_value]).flatmap(
        lambda elements: arrays("f4", (7, 3), elements=elements)
    ),
    arrays("f8", 7, elements=st.floats(0, 1e4)),
)
def test_packing_loses_nothing(values, t_s):
    again = unpack(pack(Stream(("a", "b", "c"), t_s, values)), ("a", "b", "c"))
    assert np.array_equal(again.t_s, t_s)
    assert np.array_equal(again.values, values, equal_nan=True)


def test_a_newer_format_is_refused():
    frames = performed("squat", 1)
    with pytest.raises(InputError, match="newer release"):
        unpack(b"\x02" + pack(frames)[1:], frames.channels)


@given(
    st.binary(max_size=64) | st.binary(min_size=12, max_size=12).map(b"\1\0\0\0\0\0\1\0".__add__)
)
def test_arbitrary_bytes_are_refused_or_are_a_sound_batch(data):
    with contextlib.suppress(ProtocolError):
        frames = decode_batch(data, [StreamLayout("body", ["a"])]).frames
        assert np.isfinite(frames.t_s).all()
        assert not np.isinf(frames.values).any()


@given(st.text())
def test_arbitrary_text_is_refused(text):
    with pytest.raises(ProtocolError):
        decode_control(text)


def test_resending_is_harmless_and_merging_changes_no_sample(people, monkeypatch):
    monkeypatch.setattr(store, "MERGED_FRAMES", 100)
    frames = performed("squat", 1, noise_m=0.003)
    recording = StoredRecording.objects.create(patient=people.patient.patient)
    store.declare_streams(recording.pk, [StreamLayout("body", list(frames.channels))])
    parts = cut_at(frames, range(0, len(frames), 10))
    batches = [Batch(number, "body", part) for number, part in enumerate(parts, 1)]
    for k in range(len(batches)):
        assert store.append(recording.pk, batches[max(0, k - 2) : k + 1]) == len(parts[k])
    with pytest.raises(ProtocolError, match="is missing"):
        store.append(recording.pk, [Batch(99, "body", parts[0])])
    store.merge_chunks(recording.pk)
    stored, loaded = store.load(recording.pk)
    assert (recording.chunks.count(), stored.frames) == (2, len(frames))
    assert np.array_equal(loaded.streams["body"].values, frames.values.astype("f4"))
