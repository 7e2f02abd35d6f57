package org.hashdrop.http;

import org.hashdrop.testing.OverHttp2;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OverHttp2.class)
class FormUploadOverHttp2Test extends FormUploadTest {}
