import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest
from click.testing import CliRunner

import finnet as fn
from finnet.cli import main
from finnet.datasets import european, european_banks, synthetic_banks


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.delenv("FINNET_DATA", raising=False)
    monkeypatch.setattr(european, "user_cache_path", lambda name: tmp_path / "cache")
    return tmp_path / "cache"


@pytest.fixture
def served(tmp_path, monkeypatch):
    """A file of the real layout with made-up figures, on a loopback server."""
    table = synthetic_banks(87, 5).to_frame().iloc[:, :3]
    table.columns = ["Total Assets", "Total Equity", "Total Interbank Assets"]
    folder = tmp_path / "site"
    folder.mkdir()
    table.to_csv(folder / european.FILE)
    (folder / "other.csv").write_text("something else")
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    address = f"http://127.0.0.1:{server.server_port}/"
    digest = hashlib.sha256((folder / european.FILE).read_bytes()).hexdigest()
    monkeypatch.setattr(european, "URL", address + european.FILE)
    monkeypatch.setattr(european, "SHA256", digest)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield folder, address
    server.shutdown()
    server.server_close()


def test_without_the_file_a_labelled_stand_in_is_used_and_nothing_downloads(cache, served):
    europe = european_banks()
    assert not europe.real
    assert "stand-in" in europe.notice
    assert (len(europe.network()), len(europe.targets)) == (80, 15)
    assert not cache.exists()


def test_finnet_data_fills_the_cache(cache, served):
    assert CliRunner().invoke(main, ["data"]).exit_code == 0
    assert european.find_file() == cache / european.FILE
    assert european_banks().real


@pytest.mark.parametrize(("name", "message"), [("other.csv", "hash"), ("gone.csv", "FINNET_DATA")])
def test_a_bad_download_is_explained_and_not_kept(cache, served, name, message):
    result = CliRunner().invoke(main, ["data", "--url", served[1] + name])
    assert result.exit_code == 1
    assert message in result.output
    assert european.find_file() is None


def test_the_named_folder_comes_first_and_is_checked(cache, served, monkeypatch):
    european.download()
    monkeypatch.setenv("FINNET_DATA", str(served[0]))
    assert european.find_file().parent == served[0]
    european.find_file().write_text("damaged")
    with pytest.raises(ValueError, match="checksum"):
        european_banks()


@pytest.mark.skipif(not european.find_file(), reason="no European data: run `finnet data`")
def test_the_real_banks_have_their_reference_values():
    europe = european_banks()
    shocks = fn.shocks.pareto(europe.banks, 2, 200_000, 0)
    direct = (shocks > europe.banks.equity)[
        :, [europe.banks.names.index(t) for t in europe.targets]
    ]
    worst = fn.robust.default_probability(fn.Information(europe.banks), europe.targets, shocks)
    assert [direct.any(axis=1).mean(), worst.value] == pytest.approx([0.098, 0.114], abs=0.004)


def test_the_2020_stand_in_is_labelled_and_can_be_stressed(monkeypatch, tmp_path):
    monkeypatch.setenv("FINNET_DATA", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    europe = fn.datasets.stress_2020()
    assert "stand-in" in europe.notice
    network, rule = fn.reconstruct.max_entropy(europe.banks), fn.contagion.EisenbergNoe()
    assert fn.contagion.spread(network, europe.losses, rule, europe.fire_sales()).discounts.any()
