"""The course's colours, from the Okabe-Ito set, which colour-blind readers can tell apart."""

MOMENTUM, COGNITIVE, SOCIAL = "#0072B2", "#009E73", "#D55E00"
#: The three parts of equation (1), in order. Nothing else may use their colours.
PARTS = {"momentum": MOMENTUM, "cognitive": COGNITIVE, "social": SOCIAL}

INK, GREY, GOLD = "#1A1A1A", "#767676", "#F0E442"
#: For telling runs or methods apart, each with a dash pattern as well.
SERIES = (INK, "#E69F00", "#56B4E9", "#AA4499", GREY, "#332288")
