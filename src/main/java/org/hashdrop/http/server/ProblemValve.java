package org.hashdrop.http.server;

import org.hashdrop.http.tomcat.ProblemReportValve;

/**
 * @deprecated The service no longer uses this name. It stays for programs that do.
 */
@Deprecated
public final class ProblemValve extends ProblemReportValve {}
