"""HiGHS, in a child process.

That can be ended at any instant, which HiGHS's own time limit and interrupts do not promise, and it
keeps clear of the other copy of HiGHS that OR-Tools loads.
"""
