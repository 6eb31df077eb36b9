"""A folder with which a referee checks a proof without installing anything."""

from __future__ import annotations

import os
import warnings
from importlib.resources import files

from exactlp.errors import ExactLPWarning, FileError
from exactlp.formats.access import write
from exactlp.formats.files import write_text
from exactlp.model.model import model_of
from exactlp.model.problem import Problem
from exactlp.proof.certificate import Certificate


def bundle_paths(folder: str) -> list[str]:
    return [os.path.join(folder, name) for name in ("model.mps", "certificate.json", "check.py")]


def make_folder(folder: str) -> None:
    if folder == "-":
        raise FileError(folder, "a bundle is a folder, and cannot go to standard output")
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise FileError(folder, f"cannot be made a folder: {error.strerror}") from None


def write_bundle(problem: Problem, certificate: Certificate, folder: str) -> None:
    """The folder must exist."""
    model_path, certificate_path, checker_path = bundle_paths(folder)
    with warnings.catch_warnings():  # about other programs' readers; the checker's is exact
        warnings.simplefilter("ignore", ExactLPWarning)
        write(model_of(problem), model_path)
    write(certificate, certificate_path)
    write_text(checker_path, [(files("exactlp.analysis") / "standalone.py").read_text("utf-8")])
