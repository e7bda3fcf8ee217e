import base64
import dataclasses
import importlib
import json
import tomllib
import zlib
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

from dashboard.catalogue import LABS
from dashboard.lab import packing, references, url
from dashboard.lab.lab import OwnFile, Visit
from dashboard.live.board import MAIN_PANEL, Board
from dashboard.live.feed import Feed
from dashboard.live.locks import PARAMETERS, Locks
from engine import InputError
from engine.core import documents, registry
from engine.formats.library import FOLDER_VARIABLE
from engine.formats.samples import samples
from engine.qap.generators import uniform
from tests.dashboard.test_board import until

LAB_AT = {e.path: importlib.import_module(f"dashboard.views.{e.path}").LAB for e in LABS}
EXAMPLES = tomllib.loads(Path(__file__).with_name("links_v1.toml").read_text("utf-8"))["link"]
PLANNED = "oscillator?method=tabu&jitter=0.25&changes=5:tabu_length=3,jitter=0.5;9:jitter=1"


def opened(link, visit=None):
    page, _, text = link.partition("?")
    visit, query = visit or Visit(), dict(parse_qsl(text, keep_blank_values=True))
    return url.from_query(LAB_AT[page], visit, query), visit.errors


def shared(page, setup):
    return f"{page}?{url.as_text(url.sealed(url.to_query(setup)))}"


def packed(data):
    return base64.urlsafe_b64encode(zlib.compress(data)).decode().rstrip("=")


def go(board, step):
    board.command(lambda player: setattr(player, "goal", step))
    with board.watched(MAIN_PANEL, lambda: None):
        until(lambda: (scene := board.snapshot.scene) and scene.step == step)
    until(lambda: board.origin.changes == board.ask_timeline(lambda line: tuple(line.changes)))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["text"][:40])
def test_version_1_links_open_whole_and_so_do_those_shared_from_them(example):
    first, errors = opened(example["text"])
    second, more = opened(shared(example["text"].partition("?")[0], first))
    assert errors == more == []
    for setup in (first, second):
        instance = setup.instance
        found = {
            "instance": setup.reference,
            "n": instance.n,
            "method": setup.view.method.name,
            "seed": setup.seed,
            "step": setup.step,
            "given": setup.given,
            "changes": list(map(list, setup.changes)),
            "locked": list(setup.locks.locked),
            "hidden": list(setup.locks.hidden),
        }
        if "solution" in example:
            configured = setup.view.method.prepare(instance, setup.given)[0]
            found["objective"] = configured.objective(configured.accept(example["solution"]))
        absent = {"seed": 0, "step": 0, "given": {}, "changes": [], "locked": [], "hidden": []}
        wanted = {k: v for k, v in (absent | example).items() if k not in ("text", "solution")}
        assert {key: found[key] for key in wanted} == wanted


def test_no_parameter_takes_a_key_of_the_link_or_could_take_a_later_one():
    problems = [registry.problem(name) for name in registry.problem_names()]
    holders = [holder for p in problems for holder in (p.instance_type, *p.methods)]
    holders += [view.method for lab in LAB_AT.values() for view in lab.views]
    parameters = [parameter for holder in holders for parameter in holder.parameters]
    names = {parameter.name for parameter in parameters}
    assert names.isdisjoint({*url.KEYS, PARAMETERS, "embed", "embed_options"})
    assert all(map(str.isidentifier, names))
    assert set(",;:=").isdisjoint("".join(c for p in parameters for c in p.choices))


@pytest.mark.parametrize(
    ("page", "method"),
    [(page, view.method.name) for page, lab in LAB_AT.items() for view in lab.views[:2]],
)
def test_a_link_and_a_run_file_repeat_a_steered_run_bit_for_bit(page, method):
    board = Board(opened(f"{page}?method={method}&seed=5")[0])
    knobs = [p for p in board.setup.view.method.parameters if p.live and p.kind in (int, float)]
    for step, knob in zip((2, 3, 5), knobs, strict=False):
        go(board, step)
        low, high = knob.slider_span(board.configured_instance(), board.params)
        board.change({knob.name: knob.kind(low + (high - low) / 3)})
    go(board, 7)
    seen = board.ask(lambda run: run.copy())
    assert seen.past_changes

    lab, visit = LAB_AT[page], Visit()
    instance, record = references.read_own(lab, OwnFile(seen.record().to_json().encode(), "run"))
    visit.keep("own:run", instance)
    from_file = url.from_record(lab, visit, record, "own:run")
    from_link, _ = opened(shared(page, dataclasses.replace(board.origin, step=7)), visit)
    assert visit.errors == []
    for setup in (from_file, from_link):
        run = setup.run()
        run.advance(setup.step)
        assert run.record().to_json() == seen.record().to_json()
        assert run.stepper.readings() == seen.stepper.readings()
    board.close()


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ("alpha0=1e9", "out of range"),
        ("utm_source=mail", "Unknown parameter"),
        ("method=magic", "Unknown method"),
        ("seed=-3", "The seed must"),
        ("step=-1", "The step must"),
        ("v=2", "upgrade"),
        ("check=0", "cut short or edited"),
        ("projector=yes", "projector=1"),
        ("lock=dt,speed", "Unknown control 'speed'"),
        ("changes=5:gamma=1", "cannot change mid-run"),
        ("changes=5:dt=99", "out of range"),
        ("changes=5:dt=1;4:dt=1", "out of order"),
        ("changes=5", "Nothing is set"),
        ("instance=own:nug20", "Upload it"),
        ("instance=qap.grid:n=99999", "out of range"),
        ("instance=qap.grid:self=1", "Unknown parameter"),
        ("instance=qap.maze:n=3", "Unknown qap generator"),
        ("instance=pyproject.toml", "There is no instance"),
        pytest.param(f"instance=packed:{packed(bytes(2**22))}", "larger than", id="bomb"),
        (f"instance=packed:{packed(b'[1]')}", "not of the right kind"),
        (f"instance=packed:{packing.pack(samples()['c5'].load())}", "takes no maxcut"),
    ],
)
def test_a_bad_part_is_named_and_the_rest_is_used(part, message):
    setup, [error] = opened(f"oscillator?dt=0.5&{part}")
    assert message in error
    assert (setup.reference, setup.given) == ("hospital", {"dt": 0.5})


def test_a_link_cut_anywhere_after_its_checksum_says_so():
    setup = dataclasses.replace(opened(PLANNED)[0], instance=uniform(0, 4), reference="own:mine")
    link = shared("oscillator", setup)
    assert opened(link)[0].instance.fingerprint == setup.instance.fingerprint
    for end in range(link.index("check=") + 6, len(link)):
        assert "cut short" in opened(link[:end])[1][0]


_WORDS = some.sampled_from(["", "0", "1", "-1", "1e308", "nan", "9" * 20, "dt", "hot", "tabu", "é"])
_TEXT = some.lists(_WORDS | some.sampled_from(":;,=.") | some.text(max_size=3), max_size=6)


@settings(max_examples=300)
@given(example=some.sampled_from(EXAMPLES), data=some.data())
def test_an_edited_link_always_opens_something_that_can_start(example, data):
    page, _, text = example["text"].partition("?")
    query = dict(parse_qsl(text))
    keys = [*url.KEYS, *(p.name for view in LAB_AT[page].views for p in view.method.parameters)]
    for key in data.draw(some.lists(some.sampled_from([*query, *keys, "capacity"]), max_size=3)):
        old = query.get(key, "")
        start, stop = sorted(data.draw(some.integers(0, len(old))) for _ in range(2))
        query[key] = old[:start] + "".join(data.draw(_TEXT)) + old[stop:]
    setup = url.from_query(LAB_AT[page], Visit(), query)
    setup.view.method.prepare(setup.instance, setup.given)
    assert opened(shared(page, setup))[1] == []


_JSON = some.recursive(
    some.none() | some.booleans() | some.integers() | some.floats() | _WORDS,
    lambda inner: some.lists(inner, max_size=4) | some.dictionaries(_WORDS, inner, max_size=2),
    max_leaves=6,
)


@settings(max_examples=300)
@given(example=some.sampled_from([e for e in EXAMPLES if "packed" in e["text"]]), data=some.data())
def test_a_packed_instance_with_any_field_replaced_opens_or_is_named(example, data):
    document = documents.instance_to_document(opened(example["text"])[0].instance)
    document[data.draw(some.sampled_from(list(document)))] = data.draw(_JSON)
    page = example["text"].partition("?")[0]
    setup, errors = opened(f"{page}?instance=packed:{packed(json.dumps(document).encode())}")
    assert setup.reference.startswith("packed:") != bool(errors)


@pytest.mark.parametrize("name", samples())
def test_packing_keeps_every_field(name):
    instance = samples()[name].load()
    np.testing.assert_equal(packing.unpack(packing.pack(instance)).fields(), instance.fields())


@pytest.mark.parametrize("n", [80, 600])
def test_a_large_upload_stays_out_of_the_link(n):
    assert references.for_link("own:big", uniform(0, n)) == "own:big"


def test_reset_replays_a_links_changes_but_those_that_the_viewer_overruled():
    board = Board(opened(PLANNED)[0])
    plan, feed = board.setup.changes, Feed(board, MAIN_PANEL)
    go(board, 12)
    assert board.params["jitter"] == 1
    feed.obey({"command": "reset"})
    go(board, 7)
    assert (board.origin.given, board.origin.changes) == ({"jitter": 0.25}, plan)
    board.change({"jitter": 0.75})
    go(board, 12)
    assert board.origin.changes == (plan[0], (7, {"jitter": 0.75}))
    feed.obey({"command": "reset"})
    assert (board.origin.given, board.origin.changes) == (
        {"jitter": 0.75},
        ((5, {"tabu_length": 3}),),
    )
    board.close()


@pytest.mark.parametrize("locks", [Locks(("dt",)), Locks((), ("dt",)), Locks((PARAMETERS,))])
def test_a_locked_parameter_cannot_be_set_even_along_with_another(locks):
    board = Board(dataclasses.replace(opened("oscillator?dt=0.5")[0], locks=locks))
    with pytest.raises(InputError, match="has locked dt"):
        board.change({"dt": 1, "alpha0": 3})
    assert board.setup.given == {"dt": 0.5}
    assert not locks.holds("seed")
    board.close()


def test_locked_values_outlast_defaults_and_a_round_trip_through_another_method():
    visit, lab = Visit(), LAB_AT["oscillator"]
    link = visit.begin(opened(f"{PLANNED}&tabu_length=7&lock=jitter")[0])
    assert visit.afresh(lab.view("annealing"), {"hot": 0.5})["changes"] == ()
    assert visit.afresh(link.view, {"jitter": 0.0, "tabu_length": 2}) == {
        "view": link.view,
        "given": {"jitter": 0.25, "tabu_length": 2},
        "changes": ((5, {"jitter": 0.5}), (9, {"jitter": 1.0})),
    }


def test_the_library_offers_its_own_files_by_name_and_nothing_else(tmp_path, monkeypatch):
    (folder := tmp_path / "library").mkdir()
    for path in (folder / "inside.dat", tmp_path / "outside.dat"):
        path.write_text("2\n0 1\n1 0\n0 2\n2 0\n")
    monkeypatch.setenv(FOLDER_VARIABLE, str(folder))
    assert opened("oscillator?instance=library:inside.dat")[0].instance.name == "inside"
    for name in ("../outside.dat", tmp_path / "outside.dat"):
        assert "There is no instance" in opened(f"oscillator?instance=library:{name}")[1][0]
