"""Moves the points onto the network, says how far, and refuses those that are too far or have no place."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from rgather.formats.base.content import Point
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import Fault, ReadError, listed
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.points.fit import Fit, check_fit
from rgather.formats.building.points.ground import Attached, Ground
from rgather.formats.building.points.rows import PointRows
from rgather.formats.maps.plane import round_above, snap_distance

_MOST_NAMED = 5


class _Move(NamedTuple):
    """A table's row, its point in the network's coordinates, and its distance from the network."""

    rows: PointRows
    row: int
    point: Point
    distance: float


def place(
    tables: Sequence[tuple[PointRows, Fit]], ground: Ground, options: ReadOptions, understood: Understood
) -> Attached:
    """The network with a vertex for each point. Each table gets its `vertices`."""
    understood.chose("snap", None if options.snap is None else str(options.snap), ())
    moves = [move for rows, fit in tables for move in _moves(rows, fit, ground, options, understood)]
    are_sites = {id(rows): rows.are_sites for rows, _ in tables}
    attached = ground.attach(
        [move.point for move in moves], [are_sites[id(move.rows)][move.row] for move in moves]
    )
    for rows, _ in tables:
        rows.vertices = [""] * len(rows.table.rows)
    for move, vertex in zip(moves, attached.vertices, strict=True):
        move.rows.vertices[move.row] = vertex
    if moves:
        _note_moves([move.distance for move in moves], ground, understood)
    return attached


def _moves(
    rows: PointRows, fit: Fit, ground: Ground, options: ReadOptions, understood: Understood
) -> list[_Move]:
    """A move for each row that holds something."""
    first = next(row for row, point in enumerate(fit.located.points) if point)
    check_fit(fit, rows.source.subject(first), ground, options)
    points = fit.points(ground)
    labels = rows.values.get("label") or [None] * len(points)
    holdings = zip(rows.users, rows.are_sites, labels, strict=True)
    needed = [row for row, holding in enumerate(holdings) if any(holding)]
    placed = {row: point for row in needed if (point := points[row])}
    distances = ground.distances(list(placed.values())).tolist()
    moves = [_Move(rows, row, placed[row], gap) for row, gap in zip(placed, distances, strict=True)]

    snap = snap_distance(options)
    limit = ground.reach if snap is None else snap + ground.same_place / 100
    unplaced = [row for row in needed if row not in placed]
    too_far = [move for move in moves if move.distance > limit]
    if unplaced and not options.skip_unmatched:
        raise _without_place(rows, unplaced, fit)
    if too_far and not options.skip_unmatched:
        raise _too_far(too_far, limit, ground)
    if lost := unplaced + [move.row for move in too_far]:
        _note_left_out(rows, lost, ground.plane.worded(limit), understood)
    return [move for move in moves if move.distance <= limit]


def _without_place(rows: PointRows, unplaced: Sequence[int], fit: Fit) -> ReadError:
    first = unplaced[0]
    columns = " and ".join(map(repr, fit.located.columns))
    reason = (
        f"{rows.source.subject(first)} has no place: its coordinates in {columns} are missing or no numbers."
    )
    repairs = {"skip_unmatched": f"leaves out such rows ({len(unplaced):,} of {len(rows.table.rows):,})"}
    return ReadError(reason, kind=Fault.MISSING_VALUE, place=rows.table.place(first), repairs=repairs)


def _too_far(moves: Sequence[_Move], limit: float, ground: Ground) -> ReadError:
    farthest, *others = sorted(moves, key=lambda move: -move.distance)
    rows = farthest.rows
    names = [rows.source.owners[move.row] or str(rows.table.place(move.row)) for move in (farthest, *others)]
    is_on_map = farthest.distance < float("inf")
    how_far = ground.plane.worded(farthest.distance) if is_on_map else "very far"
    reason = (
        f"{rows.source.subject(farthest.row)} is {how_far} from the network, and a point may move by "
        f"{ground.plane.worded(limit)} at most."
    )
    if others:
        reason += f" Also too far: {listed(names[1:], _MOST_NAMED)}."
    return ReadError(
        reason,
        "snap",
        kind=Fault.TOO_FAR,
        place=rows.table.place(farthest.row),
        candidates=[round_above(farthest.distance)] if is_on_map else [],
        repairs={"skip_unmatched": f"leaves out such points ({len(moves):,} of {len(rows.table.rows):,})"},
        names=tuple(names),
    )


def _note_left_out(rows: PointRows, lost: Sequence[int], limit: str, understood: Understood) -> None:
    users = rows.users
    are_sites = rows.are_sites
    lost_users = sum(users[row] for row in lost)
    lost_sites = sum(are_sites[row] for row in lost)
    note = (
        f"Points with no coordinates, or more than {limit} from the network, were left out ({len(lost):,}; "
        f"users: {lost_users:,} of {sum(users):,}, candidate sites: {lost_sites:,})."
    )
    understood.note(ReadNote.REPAIRED, note, option="skip_unmatched", count=lost_users)


def _note_moves(distances: Sequence[float], ground: Ground, understood: Understood) -> None:
    """It names no point, since notes go into reports."""
    middling = median(distances)
    farthest = max(distances)
    worded = ground.plane.worded
    where = "place on the network" if ground.chart.is_drawn else "vertex"
    note = f"Each point went to the nearest {where} ({len(distances):,} in all)."
    if farthest <= ground.same_place:
        note += " None had to be moved."
    else:
        note += (
            f" Half were moved by {worded(middling)} or less, and the farthest by {worded(farthest)}. "
            "Trips do not include these moves."
        )
    understood.note(ReadNote.POINTS_MOVED, note, count=len(distances), median=middling, farthest=farthest)
