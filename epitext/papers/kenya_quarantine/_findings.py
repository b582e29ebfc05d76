"""What the paper concludes, and what we found."""

from epitext.papers._findings import Conclusion, Finding

CONCLUSIONS = (
    Conclusion(
        "When R₀, the number of people that one case infects, exceeds 1, the model has one steady "
        "state in which the disease persists.",
        "holds",
        "We derive the same R₀ and steady state, for the model as the paper rescales it: in "
        "fractions of a fixed population.",
        source="Section 2.6, Lemma 2",
        rows=("R0, as the largest *", "A₂", "A₁", "One positive endemic equilibrium *"),
    ),
    Conclusion(
        "The model's numbers of people never go negative or grow without limit.",
        "holds in part",
        "They never go negative, and without immigration they cannot grow without limit. With "
        "immigration they can.",
        ("immigration",),
        source="Lemma 1, Theorem 1",
        rows=("The population is bounded", "No compartment becomes *", "The lower bound on n"),
    ),
    Conclusion(
        "The model fits the reported cases closely, so it can be used to predict.",
        "does not follow",
        "The fit is as close as the paper says. But four unknowns are chosen afresh for each day, "
        "so it would fit almost any reports.",
        ("four-unknowns",),
        source="Section 4.2",
        rows=("The daily values of *", "The close fit shows *"),
    ),
    Conclusion(
        "Beyond the reported cases, an estimated 30,780 infected people had not been traced on 30 "
        "June 2020.",
        "does not follow",
        "Many may well have been missed, but these data cannot say how many.",
        ("four-unknowns", "shares-as-rates"),
        source="Section 5",
        rows=("* people in the community on 30 June",),
    ),
    Conclusion(
        "The number in quarantine is expected to rise to about 26,855, and then stay level for two "
        "months.",
        "does not follow",
        "We get the same number by the paper's method. But the rise comes from five days on which "
        "its estimates swing widely, and the method assumes the levelling off.",
        ("erratic-days", "frozen-inflow"),
        source="Abstract, Sections 4.2 and 5",
        rows=("People in quarantine on the plateau", "The number in quarantine stays constant *"),
    ),
    Conclusion(
        "The estimates vary from day to day, which makes precise prediction difficult with a "
        "deterministic model, one that leaves out chance.",
        "holds in part",
        "The estimates do vary, and the warning is well placed: their swings in late June decide "
        "the paper's forecast. But steady estimates fit those days as well, so the swings do not "
        "show that a deterministic model is at fault.",
        ("erratic-days", "four-unknowns"),
        source="Section 5",
        rows=("Daily variability *", "Smallest γ", "Largest γ", "Smallest n", "Largest n"),
    ),
)

FINDINGS = (
    Finding(
        "four-unknowns",
        "conclusion",
        "The reports cannot say how many infected people were missed.",
        "For each day the paper solves one equation for four unknowns, so there are many exact "
        "fits. A few infected people who are found quickly fit the reports as well as many who are "
        "found slowly. The number untraced could be anything from thousands to millions.",
    ),
    Finding(
        "erratic-days",
        "conclusion",
        "The forecast rises only because of five days with erratic estimates.",
        "The forecast multiplies averages of the daily estimates, which swing more than a "
        "thousandfold from 26 to 30 June. Without those days, the number in quarantine falls from "
        "6,366 to about 1,740 where the paper has it rise to 26,855.",
    ),
    Finding(
        "frozen-inflow",
        "conclusion",
        "The forecast levels off because it assumes a constant flow of new cases.",
        "The paper holds everything outside quarantine fixed, as it says. The number inside must "
        "then level off, whatever the epidemic does.",
    ),
    Finding(
        "immigration",
        "conclusion",
        "With immigration the model's population can grow for ever.",
        "The paper's bound treats immigration as constant, but in its equations immigration grows "
        "with the population. Neither R₀ nor the estimates depend on this.",
    ),
    Finding(
        "shares-as-rates",
        "result",
        "Totals since the outbreak began are used as if they were for one day.",
        "The paper takes the share of all cases that have recovered so far as the share that "
        "recovers each day, and all cases so far as the number in quarantine. So a third of all "
        "cases leave quarantine on 30 June, and the fit needs 1,860 people to replace them, when "
        "176 new cases were reported. Every daily estimate inherits this.",
    ),
    Finding(
        "more-than-everyone",
        "result",
        "On one day the estimates have more people infected than live in Kenya.",
        "On 29 June the estimated numbers of infected people, with and without symptoms, add up to "
        "1.66 times the population. We get the paper's smallest infection rate if we leave that "
        "day out, and its mean infection rate if we leave out 30 June too, a choice that we found "
        "by trial. But 29 June is included in the averages behind the forecast.",
    ),
    Finding(
        "negative-growth",
        "result",
        "The fitted curve has total cases falling in late June.",
        "The paper's observed growth rate is the slope of a polynomial with rounded coefficients. "
        "That slope is negative after 22 June, although a running total cannot fall. The largest "
        "and smallest infection rates and the count of untraced people all come from those days.",
    ),
    Finding(
        "constants-not-used",
        "slip",
        "The equation fitted to the reports is not quite the one printed.",
        "The paper's equation (15) has two constants, described as the mean recovery and death "
        "rates. They are not the means of the daily rates in its Table 3, and the daily estimates "
        "follow from each day's own rates. No result uses the constants.",
    ),
    Finding(
        "missing-day",
        "slip",
        "The tables skip 15 May.",
        "The paper calls 30 June day 108, and by the calendar it is day 109. It numbers the days "
        "by the rows of its tables, so later day numbers are out by one.",
    ),
    Finding(
        "degree-four",
        "slip",
        "The polynomial fitted to the cases has degree four, not five.",
        "The text says that the polynomial is of the fifth degree. It has five coefficients, which "
        "makes its degree four, and we get the same five.",
    ),
    Finding(
        "two-totals",
        "slip",
        "The paper gives two different totals for the error of its fit.",
        "The discussion's total is the sum of the paper's table, and an earlier section gives "
        "one about 60 times larger. Both are tiny, and nothing depends on which is meant.",
    ),
)
