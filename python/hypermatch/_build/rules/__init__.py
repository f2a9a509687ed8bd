"""From rules on the columns of a table to the integers that the engine takes."""
