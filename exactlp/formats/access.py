from exactlp.formats.files import read_document
from exactlp.formats.mps_reader import read_mps
from exactlp.formats.conventions import ReadOptions
from exactlp.model.model import Model, problem_of


def load_problem(m):
    return problem_of(m) if isinstance(m, Model) else read_mps(read_document(m), ReadOptions())


def load_basis(p, b):
    pass
