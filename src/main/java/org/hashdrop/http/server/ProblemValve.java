package org.hashdrop.http.server;

import org.hashdrop.http.tomcat.ProblemReportValve;

/**
 * @deprecated Tomcat's error page, under a name that the service no longer uses.
 */
@Deprecated
public final class ProblemValve extends ProblemReportValve {}
