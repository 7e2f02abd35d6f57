package org.hashdrop.testing;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;

/** The product's compiled classes, read once. */
public final class MainClasses {
  public static final JavaClasses ALL = new ClassFileImporter().importPath("target/classes");

  private MainClasses() {}
}
