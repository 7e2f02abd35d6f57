package org.hashdrop.cli;

import java.io.PrintStream;
import java.util.List;

/** A command that does its work and then exits. Its bean has the command's name. */
public interface BatchCommand {
  /** Prints one JSON line for each result, and returns the exit status. */
  int run(List<String> operands, PrintStream results);
}
