"""The words that tables use, and what each tells."""

ITERATION = r"iter[a-z]*|itr|generation|epoch|round"
PARTICLE = r"parti[ck][a-z]*|agent|bird"
DIMENSION = r"dim(?:ension)?s?|coordinate|bit"
ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth"]

#: A pattern for each meaning. A meaning is a part of a label and its value, or "" for none.
WORDS = {
    "kind v": r"veloc[a-z]*|vel|v|speed|vitesse|geschwindigkeit|kecepatan",
    "kind x": r"posi(?:tions?|cion|cao|zione|si)|pos|location|solution|point",
    "kind x+v": r"unclamped|unclipped|xplusv",
    "kind S(v)": r"sig(?:m|ma|moid[a-z]*)?|σ|logistic|prob(?:abilit[a-z]+)?|chances?",
    "kind f": r"f|function|func|objective|obj|costs?|evaluations?|score",
    "kind fitness": r"fitness(?:es)?|fit",
    "kind value": r"values?|val",
    "kind w": r"w|omega|weight|inertiaweight",
    "kind inertia": r"inertial?",
    "kind momentum": r"momentum",
    "kind cognitive": r"cognitive|cog",
    "kind social": r"social|soc",
    "owner pbest": r"pbests?|personal|local|lbest|individual|own|pb|p",
    "owner gbest": r"gbests?|global|gb|g",
    "owner best": r"bests?",
    "timing new": r"new|updated?|next|after|final|baru|neu",
    "timing old": r"old|previous|prev|before|lama",
    "timing start": r"initial[a-z]*|init|start(?:ing)?|awal",
    "timing current": r"current",
    "axis iteration": rf"{ITERATION}|step|move|time|t|k",
    "axis particle": PARTICLE,
    "axis component": rf"{DIMENSION}|d",
    "axis index": r"i|j|n|no|nr|id|idx|index|number|#",
    "axis quantity": r"quantity|variable|row|parameter|item|attribute",
    "axis format": r"format",
    "swarm": r"swarm",
    "": r"of|at|the|for|its|in|so|far|all|vectors?|term|component|part|clamped|clipped|limited"
    r"|is|known|found|computed|calculated|calculation"
    r"|hence|therefore|thus|then|now|and|with|answer|we|get|have|giving",
}
#: These belong with the word after them.
PREFIXES = r"new|updated|next|final|old|previous|initial|current|personal|global|local|of|at|the"
#: Headings that name a setting or a random number, with the digit that is part of the name.
SETTINGS = {"r1": r"r(?:and)?_?[1p]", "r2": r"r(?:and)?_?[2g]", "c1": r"c_?1", "c2": r"c_?2"}
#: In a binary problem: the number that S(v) is compared with, and other ways to write S(v).
THIRD_DRAW = r"r(?:and)?_?3|r(?:and(?:om)?(?: n(?:o|umber))?)?(?! ?[0-9pg])|rho|ρ|u|draw"
SIGMOID = (
    r"\b(?:s|t|p)(?= ?[0-9]* ?\( ?(?:new )?v)|^s(?=[ 0-9]*$)|^p ?\(x ?= ?1\)|^1 ?/ ?\(1 ?\+ ?e.*"
)
#: A term of the velocity, as a formula with no spaces or signs for multiplying.
TERMS = {
    "momentum": r"wv(?:old)?",
    "cognitive": r"c1r1\(p(?:best)?-x\)",
    "social": r"c2r2\(g(?:best)?-x\)",
    "pbest-x": r"\(?p(?:best)?-x\)?",
    "gbest-x": r"\(?g(?:best)?-x\)?",
}
#: Numbers that describe the problem, and are not worked out.
DESCRIBING = r"[ndtk]|[vx]_?m(?:ax|in)|(?:\w+ )*(?:particles|iterations|dimensions?|size)|bounds"
