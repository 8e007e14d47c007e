"""What dependency schemes say of a formula's structure. docs/structure.md is the guide."""

from qcert.structure.branch import BranchDecomposition, branch_decomposition
from qcert.structure.decomposition import TreeDecomposition
from qcert.structure.proving import Decision, prove
from qcert.structure.reordering import alternations, reorder, shift_down, shift_up
from qcert.structure.treewidth import Width, dependency_treewidth
from qcert.structure.whole_relation import dependencies, relation_sizes

__all__ = [
    "BranchDecomposition",
    "Decision",
    "TreeDecomposition",
    "Width",
    "alternations",
    "branch_decomposition",
    "dependencies",
    "dependency_treewidth",
    "prove",
    "relation_sizes",
    "reorder",
    "shift_down",
    "shift_up",
]
