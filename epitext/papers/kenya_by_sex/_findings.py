"""What the paper concludes, and what we found."""

from epitext.papers._findings import Conclusion, Finding

CONCLUSIONS = (
    Conclusion(
        "More males than females were among Kenya's reported cases.",
        "holds",
        "Males were about two thirds of the cases in the paper's table.",
        source="Section II, Figure 1",
        rows=("More males than females are among *",),
    ),
    Conclusion(
        "The model's numbers of males and females in quarantine never go negative.",
        "holds",
        "We derive the same proof, and check that no other class goes negative, as long as none "
        "starts negative.",
        source="Section II, Theorem",
        rows=("Neither quarantine fraction *", "q for * is at least *"),
    ),
    Conclusion(
        "Outside quarantine, too, more males than females were infected.",
        "does not follow",
        "It may be true, but other estimates fit the reports as closely and say the reverse.",
        ("sexes-not-identified",),
        source="Abstract, Section V",
        rows=("The daily values of *", "More males than females are infected *"),
    ),
    Conclusion(
        "The effort to take infected people into quarantine favoured neither sex.",
        "does not follow",
        "It may be true, but the reports count only the people found, and do not show how quickly "
        "either sex was found.",
        ("sexes-not-identified",),
        source="Section V",
        rows=("The two sexes enter quarantine *",),
    ),
    Conclusion(
        "The number in quarantine is forecast to settle at a few hundred of each sex.",
        "does not follow",
        "The paper's method does give a few hundred. But the numbers that it starts from are each "
        "day's new cases, not the people in quarantine, and the method assumes the settling.",
        ("new-cases-as-quarantine",),
        source="Abstract, Sections IV and V",
        rows=("q for * on day 89", "Plateau of q for *"),
    ),
)

FINDINGS = (
    Finding(
        "sexes-not-identified",
        "conclusion",
        "The reports cannot say whether males were infected more often or found more often.",
        "The paper finds more males infected, and both sexes found equally fast. But for each day "
        "and sex it solves one equation for four unknowns. Other solutions fit just as closely, "
        "with females found more slowly and more of them infected on most days.",
    ),
    Finding(
        "new-cases-as-quarantine",
        "conclusion",
        "One day's new cases are used as the number of people in quarantine.",
        "The paper counts every known case as in quarantine, but its numbers follow from each "
        "day's new cases. On 19 July those were 603, while the cases, recoveries and deaths in "
        "its abstract leave 7,997 people still infected. So the forecasts are not numbers in "
        "quarantine, and they level off because everything outside quarantine is held fixed.",
    ),
    Finding(
        "recovery-rate",
        "result",
        "The paper's daily estimates mostly use other recovery and death rates than it describes.",
        "It describes a mean recovery rate of 0.038 a day, and shares each day's rate between the "
        "sexes. The estimates do so on eight days, from 20 May to 2 June. On most other days "
        "they use a recovery rate of about 0.4 for each sex, and their death rate reaches 0.41 a "
        "day on a day with no deaths.",
    ),
    Finding(
        "solver-error",
        "result",
        "The forecasts very probably carry an error from the program that solved the equations.",
        "Five of the six forecasts are within 2% of the exact solution, but the lowest for females "
        "is 116 people where the equation gives 134. As fractions of the population these are so "
        "small that a solver's default accuracy allows such gaps. Our imitation of MATLAB's "
        "solver, with a set-up found by trial, gives five of the six printed values exactly.",
    ),
    Finding(
        "swapped-labels",
        "result",
        "One paragraph of the results swaps the numbers for males and females.",
        "The results give females about three times the mean infectious fraction of males, which "
        "contradicts the abstract. The tables have the same numbers the other way round, and "
        "agree with the abstract.",
    ),
    Finding(
        "swapped-digits",
        "result",
        "One forecast is 219 males in the abstract and 291 in the discussion.",
        "The lowest forecast for males is 219 in the abstract and conclusion, and 291 in the "
        "discussion. The equation gives 286, so two digits seem to have changed places.",
    ),
    Finding(
        "two-rescalings",
        "slip",
        "Rewritten in fractions, the model loses about half the people who could be infected.",
        "The paper divides each class by the size of its own sex, and then treats the results as "
        "fractions of the whole population. That would about halve R₀, the number of people that "
        "one case infects. The paper's own numbers use only the quarantine equations, and are not "
        "affected.",
    ),
    Finding(
        "last-five-rows",
        "slip",
        "The last five days with data begin on day 82, not day 84.",
        "The forecasts use the estimates of the last five days, which the text numbers 84 to 89. "
        "Its tables follow from the last five days with data, so only the day number is out.",
    ),
    Finding(
        "three-days-short",
        "slip",
        "The paper's count of days skips three.",
        "It calls 19 July day 89, and by the calendar that is day 92. We get its fitted curves "
        "when we count the days as it does.",
    ),
    Finding(
        "running-total",
        "slip",
        "A few cases are in the running total and in neither sex.",
        "The table of cases ends at 9,787, while its males and females add up to 9,755. The other "
        "32 may have had no sex recorded, and are too few to matter.",
    ),
)
