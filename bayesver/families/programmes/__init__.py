"""Past programmes that differ among themselves, as one source: a hierarchical model, after RBesT's gMAP."""
