package com.acme;

/** A line such as "SET colour": a verb, a space and a value. */
final class Command {
  final String verb;
  final String value;

  Command(String line) {
    int space = line.indexOf(' ');
    verb = space < 0 ? line : line.substring(0, space);
    value = space < 0 ? null : line.substring(space + 1);
  }
}
