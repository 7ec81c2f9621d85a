"""What pages do: one module per page, from its controls through a study to its layout."""
