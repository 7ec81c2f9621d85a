"""The steady operating point: propeller match, envelope, dispatch, fuel and indicators."""
