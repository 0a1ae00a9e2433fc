"""The data that the stages hand to each other: problems, formulations and solutions."""
