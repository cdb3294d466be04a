"""The banks of the EBA's 2011 stress test, or a synthetic stand-in where the file is missing."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from platformdirs import user_cache_path

from finnet import _inputs as check
from finnet._inputs import Names, Seed
from finnet.datasets import stand_ins
from finnet.network import Banks, Network
from finnet.reconstruct import core_periphery, max_entropy

FILE = "eba2011.csv"
URL = (
    "https://raw.githubusercontent.com/PaulDM2001/Thesis_Paul/"
    "bb970cda223af88610fe7fca6d8d6a5ef5a11a8c/Data%20EBA/dataset_EBA_cleaned.csv"
)
SHA256 = "2a0a7a7561834548228b2d87252280636dcef0ee32bf07de71f8f0c1b9f1122a"
FILES_2020 = ("eba2020.csv", "eba2020_losses.csv", "eba2020_sovereign_bonds.csv")
STAND_IN = stand_ins.NOTICE
ADVICE = (
    "Try again, or name another place with --mirror. If you have the files already, set "
    "FINNET_DATA to their folder."
)
_BANKS = 87
# The global systemically important banks of 2011 that took part in the test.
_IMPORTANT = (
    "BE004", "DE017", "DE018", "ES059", "FR013", "FR014", "FR015", "FR016",
    "GB088", "GB089", "GB090", "GB091", "IT041", "NL047", "SE084",
)  # fmt: skip


@dataclass(frozen=True)
class Europe:
    """A large banking system, its systemically important banks, and whether it is real."""

    banks: Banks
    targets: Names
    real: bool

    @property
    def notice(self) -> str:
        """What to print beside any result; empty for the real data."""
        return "" if self.real else STAND_IN

    def network(self, core: int = 20) -> Network:
        """The maximum-entropy network in which every link involves one of the largest banks."""
        return max_entropy(self.banks, core_periphery(self.banks, self.banks.largest(core)))


def european_banks(size: int = 80) -> Europe:
    """The `size` largest of 87 European banks at the end of 2010, in millions of euros.

    The file is looked for in the folder named by ``FINNET_DATA``, then in the cache that
    ``finnet data`` fills. Nothing is downloaded. Without it, the result is a seeded synthetic
    stand-in whose ``real`` is false and whose targets are its 15 largest banks.
    """
    if check.count(size, "size", 3) > _BANKS:
        raise ValueError(f"size is {size}, but the data hold {_BANKS} banks")
    path = find_file()
    if path is None:
        banks = stand_ins.banks_2011()
    elif hashlib.sha256(path.read_bytes()).hexdigest() != SHA256:
        raise ValueError(f"{path} fails its checksum: remove it, and run `finnet data`")
    else:
        table = pd.read_csv(path, index_col=0)
        banks = Banks(table["Total Assets"], table["Total Equity"], table["Total Interbank Assets"])
    kept = set(banks.largest(size))
    important = _IMPORTANT if path else banks.largest(len(_IMPORTANT))
    chosen = banks.to_frame().loc[[name for name in banks.names if name in kept]]
    return Europe(Banks(**chosen), tuple(n for n in important if n in kept), path is not None)


def synthetic_banks(size: int, seed: Seed) -> Banks:
    """Made-up banks whose sizes and ratios are spread like those of the European ones.

    Among few banks, one often has over half of all the loans, and then no network fits the totals.

    >>> synthetic_banks(3, seed=0).names
    ('SYN001', 'SYN002', 'SYN003')
    """
    rng, size = check.generator(seed), check.count(size, "size")
    assets = np.exp(11.70 + 1.58 * rng.standard_normal(size).clip(-2.5, 2))
    equity = assets * rng.gamma(4.2, 0.047 / 4.2, size)
    lent = assets * 0.42 * rng.beta(1.5, 3.9, size)
    return Banks(assets, equity, lent, names=[f"SYN{k:03}" for k in range(1, size + 1)])


def files() -> list[Path]:
    """The data files that this machine has."""
    return [path for name in (FILE, *FILES_2020) if (path := find_file(name))]


def find_file(name: str = FILE) -> Path | None:
    """A data file, if this machine has it."""
    folders = filter(None, [os.environ.get("FINNET_DATA"), cache_folder()])
    paths = (Path(folder).expanduser() / name for folder in folders)
    return next((path for path in paths if path.is_file()), None)


def cache_folder() -> Path:
    """Where ``finnet data`` puts the files."""
    return user_cache_path("finnet")


def download(url: str | None = None) -> Path:
    """Fetch the file of 2011 into the user's cache, unless it is there, and check its checksum."""
    return retrieve(FILE, url or URL, SHA256)


def retrieve(name: str, address: str, checksum: str) -> Path:
    """Fetch one file into the cache. It gets its name only once its checksum is right."""
    import pooch

    pooch.get_logger().setLevel("WARNING")
    try:
        return Path(pooch.retrieve(address, f"sha256:{checksum}", name, cache_folder()))
    except OSError as error:
        raise OSError(f"{name} could not be fetched from {address}: {error}") from None
    except ValueError as error:  # the wrong content, or no valid address
        raise ValueError(f"{name} from {address} was refused: {error}") from None
