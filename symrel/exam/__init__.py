"""Reading an exam file and answering its parts."""
