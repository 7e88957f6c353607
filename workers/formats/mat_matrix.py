"""The matrix or vector in a MATLAB file, or in the `Problem` struct of a SuiteSparse download."""

from workers.formats import mat_file
from workers.formats.contents import MatrixContents
from workers.formats.source import Source, quoted
from workers.formats.sparse import with_right_hand_side

MAGIC = b"MATLAB "


def read(source: Source, vector: bool) -> MatrixContents:
    """A file saved with `A` and `b` serves for both: the one of the right shape is read."""
    values = mat_file.variables(source)
    structs = [value for value in values.values() if value.is_struct]
    if len(values) == len(structs) == 1:
        values = structs[0].fields()
        if structs[0].name == "Problem":
            values = {name: values[name] for name in ("A", "b") if name in values}
    arrays = {name: value for name, value in values.items() if value.is_matrix and value.size}
    fitting = [name for name, value in arrays.items() if (1 in value.shape) == vector]
    names = [name for name in fitting if arrays[name].size > 1] or list(arrays)
    if len(names) != 1:
        held = f"the arrays {quoted(', '.join(names))}" if names else "no array of numbers"
        raise source.refusal(
            f"holds {held}, where one is needed. Save that one alone, with `save(file, name)`."
        )
    source.note(f"variable {quoted(names[0])}")
    contents = MatrixContents(arrays[names[0]].matrix())
    if names == ["A"] and "b" in arrays:
        sides = arrays["b"].matrix()
        return with_right_hand_side(
            source, contents, sides.T.tocsr() if sides.shape[0] == 1 else sides
        )
    return contents
