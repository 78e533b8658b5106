"""Makes the piano model. `docs/piano-model.md` describes the data and the network."""
