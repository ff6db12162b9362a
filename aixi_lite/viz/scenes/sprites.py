"""The cast. Each sprite spans about -50 to 50, and those that move face right."""

from aixi_lite.viz.scenes.shapes import Group, box, dot, group, label, line, oval, path

DARK, WHITE, PINK, GOLD = "#24201f", "#ffffff", "#f2a5b0", "#f6c433"
WOOD, DARK_WOOD, SKIN, DARK_SKIN = "#b9814a", "#6f4522", "#e9b68c", "#8a5632"

ARROW = group(line("M-30 0 L26 0 M6 -20 L28 0 L6 20", "c1", 11))
BUMP = group(
    path(
        "M0 -46 L11 -20 L40 -28 L24 -2 L46 18 L16 20 L12 46 L-6 24 L-32 38 L-24 10 L-46 -8 "
        "L-18 -16 Z",
        "#ffd84d",
        "#c2410c",
        6,
    )
)
UNKNOWN = group(
    line("M-16 -18 C-16 -42 20 -42 18 -16 C17 -4 0 -4 0 12", "muted", 9), dot(0, 32, 6, "muted")
)
ROBOT = group(
    line("M0 -26 L0 -40", "muted", 4),
    dot(0, -42, 6, "#e4572e"),
    box(-44, -6, 88, 22, "#1f5f99", 5),
    box(-36, -26, 72, 62, "#4a9fe0", 14, "#1f5f99"),
    *(dot(x, -2, 10, WHITE) for x in (-15, 15)),
    *(dot(x, -1, 5, DARK) for x in (-15, 15)),
    line("M-12 19 Q0 27 12 19", DARK, 4),
)
FLAG = group(
    line("M-20 42 L-20 -42", "muted", 6),
    path("M-17 -42 Q0 -48 12 -38 Q24 -30 38 -36 L38 0 Q24 6 12 -2 Q0 -12 -17 -6 Z", "#1fa876"),
    line("M-32 43 L-8 43", "muted", 6),
)
MOUSE = group(
    line("M-30 0 C-46 -2 -52 16 -38 26", "#d98795", 4),
    line("M32 0 L42 -17 M32 0 L30 -20 M32 0 L42 17 M32 0 L30 20", "muted", 1.5),
    path("M44 0 Q20 -24 -8 -22 C-42 -20 -42 20 -8 22 Q20 24 44 0 Z", "#a9adb6", "#565b66"),
    *(dot(8, y, 12, "#a9adb6", "#565b66") for y in (-20, 20)),
    *(dot(9, y, 7, PINK) for y in (-20, 20)),
    *(dot(27, y, 3, DARK) for y in (-6, 6)),
    dot(44, 0, 4.5, "#d9657b"),
)
CHEESE = group(
    path("M-42 -4 L16 -32 Q36 -24 42 -4 Z", "#ffe27a", "#a87400"),
    path("M-42 -4 L42 -4 L42 30 L-42 30 Z", GOLD, "#a87400"),
    *(dot(*hole, "#cf9410") for hole in ((-24, 12, 7), (2, 19, 5), (24, 9, 8), (-5, 4, 3))),
    oval(14, -16, 8, 4, "#e0b030"),
)
TIGER = group(
    *(dot(x, -32, 14, "#f08a1d", DARK) for x in (-31, 31)),
    *(dot(x, -32, 7, "#ffe9cf") for x in (-31, 31)),
    path(
        "M0 -38 C30 -38 44 -18 48 12 Q36 44 0 45 Q-36 44 -48 12 C-44 -18 -30 -38 0 -38 Z",
        "#f08a1d",
        DARK,
    ),
    path("M0 0 Q34 12 28 32 Q16 44 0 44 Q-16 44 -28 32 Q-34 12 0 0 Z", "#fff4e4"),
    path(
        "M-5 -38 L5 -38 L0 -12 Z M-18 -30 L0 -33 L18 -30 L0 -27 Z M-13 -21 L0 -24 L13 -21 L0 -19 Z",
        DARK,
    ),
    path(
        "M-44 -8 L-27 0 L-46 0 Z M-48 9 L-29 11 L-45 18 Z "
        "M44 -8 L27 0 L46 0 Z M48 9 L29 11 L45 18 Z",
        DARK,
    ),
    path("M-27 -13 L-9 -6 Q-22 4 -27 -13 Z M27 -13 L9 -6 Q22 4 27 -13 Z", "#fff3a8", DARK),
    *(dot(x, -6, 3, DARK) for x in (-18, 18)),
    path("M-13 27 L-9 38 L-6 27 Z M13 27 L9 38 L6 27 Z", WHITE, DARK, 1.2),
    line("M0 16 L0 21 Q-8 31 -18 24 M0 21 Q8 31 18 24", DARK, 2.5),
    path("M-8 9 L8 9 L0 18 Z", "#b8434f", DARK, 1.5),
)
TREASURE = group(
    *(
        box(x - 16, 32 - 10 * level, 32, 10, GOLD, 4, "#96690a")
        for x, height in ((0, 7), (-30, 3), (30, 5))
        for level in range(height)
    ),
    path("M-32 -34 L-29 -23 L-19 -20 L-29 -17 L-32 -6 L-35 -17 L-45 -20 L-35 -23 Z", GOLD),
)
DOOR = group(
    box(-30, -48, 60, 96, WOOD, 0, DARK_WOOD),
    *(box(-20, y, 40, 32, "#a66f3b", 2) for y in (-39, 7)),
    dot(23, 0, 3.5, GOLD, DARK_WOOD, 1),
)
ROAR = group(line("M-26 -14 Q-14 0 -26 14 M-6 -27 Q14 0 -6 27 M14 -40 Q44 0 14 40", "c1", 8))
CHAIR = group(
    line("M-20 -26 L-20 48 M-20 20 L14 20 L14 48 M-20 36 L14 36", WOOD, 5),
)
SEATED = group(
    line("M-8 12 L20 12 L22 44 L30 45", "#3f6f9f", 9),
    line("M-8 -14 L-8 8", "#4a9fe0", 16),
    line("M-6 -12 L4 2 L16 2", "#1f5f99", 6),
    ROBOT.at(-6, -36, 0.4),
)
STANDING = group(
    line("M-5 12 L-8 45 M5 12 L8 45", "#3f6f9f", 8),
    line("M-8 -16 L-18 6 M8 -16 L18 6", "#1f5f99", 6),
    line("M0 -14 L0 6", "#4a9fe0", 19),
    ROBOT.at(0, -38, 0.4),
)
CROSS = group(line("M-28 -28 L28 28 M28 -28 L-28 28", "c0", 12))
NOUGHT = group(dot(0, 0, 30, "", "c1", 11))
CHIP = group(
    dot(0, 0, 44, "#c8372d", "#7d1d16", 4),
    line("M0 -38 L0 38 M-33 -19 L33 19 M-33 19 L33 -19", WHITE, 10),
    dot(0, 0, 28, "#c8372d"),
    dot(0, 0, 20, "", WHITE, 3),
)
CARD_BACK = group(
    box(-34, -48, 68, 96, WHITE, 6, DARK),
    box(-28, -42, 56, 84, "#2d5fa3", 3),
    line("M0 -34 L21 0 L0 34 L-21 0 Z M0 -17 L10 0 L0 17 L-10 0 Z", WHITE),
)
PACMAN = group(
    path("M-4 0 L38 -26 C14 -62 -46 -46 -46 0 C-46 46 14 62 38 26 Z", "#ffd91a", "#8a6d00", 3)
)
PELLET = group(dot(0, 0, 13, "#f0b48a"))
PILL = group(dot(0, 0, 32, "#fff1dc", "#f0a060", 8))


def ghost(colour: str, afraid: bool = False) -> Group:
    body = "M-42 44 L-42 -2 C-42 -60 42 -60 42 -2 L42 44 L28 30 L14 44 L0 30 L-14 44 L-28 30 Z"
    if afraid:
        mouth = line("M-26 18 L-13 8 L0 18 L13 8 L26 18", WHITE, 6)
        return group(
            path(body, colour, WHITE, 5), dot(-15, -14, 7, WHITE), dot(15, -14, 7, WHITE), mouth
        )
    eyes = [oval(x, -8, 12, 15, WHITE) for x in (-17, 17)]
    return group(path(body, colour), *eyes, dot(-13, -6, 7, "#14206b"), dot(21, -6, 7, "#14206b"))


def card(rank: str) -> Group:
    """A jack's cap, a queen's tiara or a king's crown, over its letter."""
    hat = {
        "J": "M-17 -12 Q-20 -30 2 -28 L18 -38 L12 -25 Q20 -20 17 -12 Z",
        "Q": "M-16 -12 L-20 -26 Q-8 -16 0 -34 Q8 -16 20 -26 L16 -12 Z",
        "K": "M-19 -12 L-22 -35 L-10 -23 L0 -38 L10 -23 L22 -35 L19 -12 Z",
    }[rank]
    face = box(-34, -48, 68, 96, WHITE, 6, DARK)
    return group(face, path(hat, GOLD, "#96690a"), label(0, 32, rank, 42, "#b3261e"))


def hand(*fingers: str, thumb: str) -> Group:
    """A palm, with fingers that are each a stroke of skin on a wider one of outline."""
    strokes = [
        line(route, colour, width)
        for route in (*fingers, thumb)
        for colour, width in ((DARK_SKIN, 14), (SKIN, 10.5))
    ]
    wrist = box(-52, -15, 30, 32, SKIN, 0, DARK_SKIN)
    palm = box(-34, -24, 48, 50, SKIN, 14, DARK_SKIN)
    join = box(-40, -14, 20, 30, SKIN)
    return group(
        wrist,
        palm,
        *strokes,
        join,
        box(-30, -16, 22, 34, SKIN, 8),
        box(-58, -19, 13, 40, "muted", 3),
    )


CURLED = ("M4 20 L14 20", "M4 8 L18 8", "M4 -5 L20 -5", "M4 -18 L18 -18")
HANDS = (
    hand(*CURLED, thumb="M-18 -14 L-2 -14 L4 2"),
    hand(
        "M-12 19 L32 23",
        "M-12 7 L43 9",
        "M-12 -5 L48 -5",
        "M-12 -16 L42 -19",
        thumb="M-20 -12 L-4 -38",
    ),
    hand(*CURLED[:2], "M-12 -5 L48 2", "M-12 -12 L44 -32", thumb="M-18 -8 L-4 -4 L4 12"),
)
