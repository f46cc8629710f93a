"""The recommended method: a weighted mean of what the symptoms and the trend say."""

from popdash.i18n import msg
from popdash.methods.blend.mix import blend
from popdash.methods.contract import Family, Method

# How many forms of the blend were scored against the 2010 and 2022 censuses with the results in view, and
# how many sets of predictors and settings were screened on base periods.
# Count any new trial here and in docs/accuracy.md.
VARIANTS_COMPARED, PREDICTOR_SETS_SCREENED = 42, 21

METHODS = (
    Method(
        name="blend",
        function=blend,
        title=msg("Blend"),
        family=Family.COMBINED,
        colour="#0b7a5b",
        summary=msg(
            "The recommended method. It weighs what symptoms such as births and voters say against each "
            "area's past trend, by how well each did in the base period. Without symptoms it follows the "
            "trend."
        ),
        formula=r"\hat P \propto \hat P_S^{\,w}\;\hat P_L^{\,1 - w}",
        needs=msg("Two enumerations. Symptoms and age tables are used where there are any."),
        reference="Bates and Granger (1969)",
    ),
)
