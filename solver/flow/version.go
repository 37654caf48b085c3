package flow

// Version numbers the solver's numerics: the discretisation, its defaults, and how a run settles and is recorded.
// It rises with any change that moves a run's values by more than the solver's tolerances, so that stored runs
// of two versions can be told apart.
const Version = 1
