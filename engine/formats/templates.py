"""A small instance of each problem, as tables for a user to fill in."""

from engine.formats.sheets import Sheet, edge_sheet, task_sheet

_DEPARTMENTS = ["Office", "Store", "Workshop", "Canteen"]
_ROOMS = ["North", "East", "South", "West"]
_FLOWS = [[0, 2, 9, 4], [0, 0, 12, 1], [3, 8, 0, 6], [0, 0, 0, 0]]
_DISTANCES = [[0, 1, 3, 2], [1, 0, 2, 3], [3, 2, 0, 1], [2, 3, 1, 0]]
_CITIES = [[name, 3 * k % 7, 5 * k % 8] for k, name in enumerate([*_DEPARTMENTS, *_ROOMS])]
_EDGES = [["a", "b", 3], ["b", "c", 1], ["c", "a", 2], ["c", "d", 4], ["d", "e", 1], ["e", "a", 2]]
_TASKS = [("cut", 2), ("drill", 3), ("paint", 2), ("pack", 1)]
_ARCS = [["cut", "drill", 5], ["cut", "paint", 1], ["drill", "pack", 2], ["paint", "pack", 4]]

TEMPLATES = {
    "qap": [
        Sheet.of_matrix("flows", _DEPARTMENTS, _FLOWS),
        Sheet.of_matrix("distances", _ROOMS, _DISTANCES),
    ],
    "tsp": [Sheet("cities", ["name", "x", "y"], _CITIES)],
    "maxcut": [edge_sheet(_EDGES, {})],
    "partition": [task_sheet(_TASKS, _ARCS, {"capacity": 5})],
}
