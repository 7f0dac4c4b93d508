"""Solvers run in the background: one fair queue for all web workers, and a cache of results.

`schedule` holds the rules and `queue` applies them. They reach the machine only through a `Store`
and an `Executor`, and Dash reaches them only through `manager`.
"""
