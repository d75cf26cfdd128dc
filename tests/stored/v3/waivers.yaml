version: 1
"*": the set is kept short
